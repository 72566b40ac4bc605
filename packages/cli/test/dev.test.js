// @module-tag slow
import { once } from 'node:events'
import { existsSync, renameSync, rmSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, onTestFinished, test, vi } from 'vitest'
import { browserTests } from '../../../test/support/browser.js'
import { projectWith, writeFiles } from '../../../test/support/files.js'
import { serve, startServer } from '../../../test/support/process.js'
import { openStream } from '../../../test/support/stream.js'
import { bin, pagewright } from './support.js'

const inBrowser = browserTests()

const files = {
  'site/app.ts': `import helmet from '@fastify/helmet'
import pages from '@pagewright/pages'
import views from '@pagewright/views'

export default async function (app) {
  await app.register(helmet, { contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } })
  await app.register(views, { dir: 'templates', cache: true })
  await app.register(pages)
  app.get('/pid', () => String(process.pid))
  app.get('/own', (request, reply) => reply.view('own'))
  app.post('/echo', (request) => [request.body, request.host])
  app.get('/crash', () => process.exit(3))
  app.server.on('upgrade', (request, socket) => socket.end('HTTP/1.1 101 Switching\\r\\nConnection: Upgrade\\r\\nUpgrade: x\\r\\n\\r\\nhello'))
}`,
  'site/templates/own.ejs': '<h1>own</h1>',
  'site/pages/index.ejs': '<body><h1>one <%= word %></h1></body>',
  'site/pages/404.ejs': '<h1>lost</h1>',
  'site/pages/index.ejs.ts': "import { word } from '../../lib/word.ts'\nexport default { word }",
  'lib/word.ts': "export const word: string = 'apple'",
}

async function start() {
  const root = projectWith(files)
  const origin = await serve(bin, { cwd: join(root, 'site'), args: ['dev'] })
  const pid = async () => (await fetch(`${origin}/pid`)).text()
  // On a busy machine the first answer can be the page that says that the app has not started yet.
  await vi.waitFor(async () => expect(await pid()).toMatch(/^\d+$/), 50_000)
  return { origin, pid, at: (path) => join(root, path), save: (path, text) => writeFiles(root, { [path]: text }) }
}

const sees = (page, text) => page.getByText(text).first().waitFor()

inBrowser('an edit shows by itself: a template without a restart, and code with one', async (open) => {
  const [{ origin, pid, save }, page] = await Promise.all([start(), open()])
  await page.goto(origin)
  const before = await pid()

  save('site/pages/index.ejs', '<body><h1>two <%= word %></h1></body>')
  await sees(page, 'two apple')
  expect(await pid()).toBe(before)

  save('lib/word.ts', "export const word: string = 'pear'")
  await sees(page, 'two pear')
  save('site/pages/index.ejs.ts', "export default { word: 'plum' }")
  await sees(page, 'two plum')
  expect(await pid()).not.toBe(before)
  expect(() => process.kill(Number(before), 0)).toThrow('ESRCH')
})

inBrowser('a page that is added, renamed or deleted restarts the app', async (open) => {
  const [{ origin, save, at }, page] = await Promise.all([start(), open()])
  await page.goto(`${origin}/new/a`)
  await sees(page, 'lost')
  save('site/pages/new/a.ejs', '<h1>found</h1>')
  await sees(page, 'found')
  renameSync(at('site/pages/new/a.ejs'), at('site/pages/new/b.ejs'))
  await sees(page, 'lost')
  await page.goto(`${origin}/new/b`)
  await sees(page, 'found')
  rmSync(at('site/pages/new'), { recursive: true })
  await sees(page, 'lost')
})

inBrowser('a broken edit shows its source, and the next save recovers', async (open) => {
  const [{ origin, save }, page] = await Promise.all([start(), open()])
  const marked = (text) => page.locator('mark', { hasText: text }).waitFor()
  await page.goto(origin)

  save('site/pages/index.ejs', '\n<% if (a { %>')
  await marked('2 | <% if (a { %>')
  save('site/pages/index.ejs', '<h1>mended <%= word %></h1>')
  await sees(page, 'mended apple')

  save('lib/word.ts', '\n\nexport const word: = <b>')
  await marked('3 | export const word: = <b>')
  save('lib/word.ts', "\nthrow new Error('at boot')")
  await marked("2 | throw new Error('at boot')")
  save('lib/word.ts', "export const word = 'fig'")
  await sees(page, 'mended fig')

  await page.goto(`${origin}/own`)
  save('site/templates/own.ejs', '<%= nope %>')
  await marked('1 | <%= nope %>')
  save('site/templates/own.ejs', '<h1>own again</h1>')
  await sees(page, 'own again')
})

test('what is not a page goes through unchanged, and a crash is shown', async () => {
  const { origin, save, pid } = await start()
  const posted = await fetch(`${origin}/echo`, { method: 'POST', body: 'text' })
  expect(await posted.json()).toEqual(['text', new URL(origin).host])
  expect(await (await fetch(origin, { headers: { 'hx-request': 'true' } })).text()).toBe(
    '<body><h1>one apple</h1></body>',
  )

  const [, socket, head] = await once(
    request(origin, { headers: { connection: 'upgrade', upgrade: 'x' } }).end(),
    'upgrade',
  )
  expect(head + (await socket.toArray()).join('')).toBe('hello')

  await fetch(`${origin}/crash`)
  await vi.waitFor(async () => expect(await pid()).toContain('The app ended by itself (3)'), 10_000)
  save('lib/word.ts', "export const word = 'back'")
  await vi.waitFor(async () => expect(await pid()).toMatch(/^\d+$/), 20_000)
})

test('a port that is taken is one clear line', async () => {
  const server = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => server.close())
  await once(server, 'listening')
  const { port } = server.address()
  expect(await pagewright(join(projectWith(files), 'site'), 'dev', '--port', String(port))).toMatchObject({
    status: 1,
    stderr: `pagewright: Port ${port} is in use. Choose another with --port.\n`,
  })
})

/** Its action saves files, and then waits until the test writes `.go`. */
const uploading = {
  'app.ts': `import { existsSync, writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { word } from './word.ts'

export default async function (app) {
  app.addContentTypeParser('*', (request, body, done) => done(null))
  app.addHook('onClose', async () => console.log('closed', word))
  app.server.on('upgrade', (request, socket) => socket.write('HTTP/1.1 101 Switching\\r\\nConnection: Upgrade\\r\\nUpgrade: x\\r\\n\\r\\n'))
  app.get('/', (request, reply) => reply.type('text/html').send(word + '<form method="post"><button>Send</button></form>'))
  app.post('/', async (request, reply) => {
    console.log('posted')
    for (const file of ['photo.png', 'upload.js']) writeFileSync(file, '')
    while (!existsSync('.go')) await sleep(20)
    return reply.type('text/html').send('saved by ' + word)
  })
}`,
  'word.ts': "export const word = 'apple'",
  'uploads/old.js': '',
}

async function startUploading(...args) {
  const cwd = projectWith(uploading)
  const server = await startServer(bin, { cwd, args: ['dev', ...args] })
  const save = (path, text = '') => writeFiles(cwd, { [path]: text })
  const says = (text) =>
    vi.waitFor(async () => expect(await (await fetch(server.origin)).text()).toContain(text), 20_000)
  return { ...server, cwd, save, says }
}

inBrowser('an edit waits for a submission, which is neither aborted nor repeated', async (open) => {
  const [{ origin, cwd, save, output }, page] = await Promise.all([startUploading(), open()])
  await page.goto(origin)
  const answer = page.waitForResponse((response) => response.request().method() === 'POST')
  await page.getByRole('button').click({ noWaitAfter: true })
  await vi.waitFor(() => expect(existsSync(join(cwd, 'upload.js'))).toBe(true), 10_000)
  save('word.ts', "export const word = 'pear'")
  await sleep(1200)
  save('.go')
  expect(await (await answer).text()).toContain('saved by apple')
  await sees(page, 'pear')
  expect(output().match(/posted|Restarting.*/g)).toEqual(['posted', 'Restarting for word.ts'])
})

test('neither what an action saves nor an ignored folder restarts the app', async () => {
  const { origin, save, says, output } = await startUploading('--ignore', 'tmp', '--ignore', './uploads/')
  save('.go')
  await fetch(origin, { method: 'POST' })
  await sleep(500)
  save('uploads/old.js', '1')
  save('tmp/new.js')
  await sleep(200)
  save('word.ts', "export const word = 'pear'")
  await says('pear')
  expect(output().match(/Restarting.*/g)).toEqual(['Restarting for word.ts'])
})

test('creating or editing .env restarts the app with the new values', async () => {
  const cwd = projectWith({
    'app.js': "export default async (app) => void app.get('/', () => process.env.WORD ?? 'unset')",
  })
  const origin = await serve(bin, { cwd, args: ['dev'] })
  const read = async () => (await fetch(origin)).text()
  expect(await read()).toBe('unset')
  for (const word of ['apple', 'pear']) {
    writeFiles(cwd, { '.env': `WORD=${word}` })
    await vi.waitFor(async () => expect(await read()).toBe(word), 20_000)
  }
})

test('SIGTERM runs the onClose hooks, though a client holds a WebSocket', async () => {
  const { origin, child, exited, output } = await startUploading()
  const [, socket] = await once(request(origin, { headers: { connection: 'upgrade', upgrade: 'x' } }).end(), 'upgrade')
  socket.on('error', () => {})
  child.kill('SIGTERM')
  expect(await exited).toEqual([0, null])
  await vi.waitFor(() => expect(output()).toContain('closed apple'))
})

test('whatever the app throws is shown, and the next save recovers', async () => {
  const { save, says } = await startUploading()
  for (const [code, message] of [
    ['throw Object.create(null)', 'which is not an Error'],
    ['throw { stack: 1n }', 'It threw { stack: 1n }'],
    ['Promise.reject(7)\nawait new Promise((resolve) => setTimeout(resolve, 500))', 'It threw 7'],
    ['setTimeout(() => { throw 8 }, 500)', 'It threw 8'],
    ['process.send(null)', 'pear'],
  ]) {
    save('word.ts', `export const word = 'pear'\n${code}`)
    await says(message)
  }
})

test('a page goes out before its deferred part, and still gets the reload script', async () => {
  const { origin, save } = await start()
  save('site/pages/_part.ejs', '<%= value %>')
  save('site/pages/slow.ejs', "<%= defer('_part', { value: new Promise(() => {}) }, 'Wait', { timeout: 1000 }) %>")
  // The policy of this app would block the script that moves a part.
  save('site/app.ts', files['site/app.ts'].replace(/.*register\(helmet.*/, ''))
  const options = { headers: { accept: 'text/html' } }
  const stream = await vi.waitFor(async () => {
    expect((await fetch(`${origin}/slow`, options)).headers.get('x-accel-buffering')).toBe('no')
    return openStream(`${origin}/slow`, options)
  }, 50_000)
  expect(await stream.until('Wait')).not.toContain('could not be loaded')
  expect(await stream.ended).toMatch(/could not be loaded.*reload\.js/s)
})

test('after an edit of a guard, a page that imports it gets the new values', async () => {
  const guard = (word) => `import { guard } from '@pagewright/pages'\nexport default guard(() => ({ word: '${word}' }))`
  const cwd = projectWith({
    'app.ts': "import pages from '@pagewright/pages'\nexport default async (app) => void (await app.register(pages))",
    'pages/_middleware.ts': guard('one'),
    'pages/index.ejs.ts': "import found from './_middleware.ts'\nexport default (request) => found.get(request)",
  })
  const origin = await serve(bin, { cwd, args: ['dev'] })
  const answers = (word) => vi.waitFor(async () => expect(await (await fetch(origin)).json()).toEqual({ word }), 50_000)
  await answers('one')
  writeFiles(cwd, { 'pages/_middleware.ts': guard('two') })
  await answers('two')
})
