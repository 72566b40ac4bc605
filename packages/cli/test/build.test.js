import { once } from 'node:events'
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { SourceMap } from 'node:module'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { serve, startServer } from '../../../test/support/process.js'
import { writeFiles } from '../../../test/support/write.js'
import { createProject, pagewright, runNode } from './support.js'

const app = (body) => `import fastifyStatic from '@fastify/static'
import i18n from '@pagewright/i18n'
import pages from '@pagewright/pages'
import views, { createRenderer } from '@pagewright/views'

const here = (path: string) => new URL(path, import.meta.url)

export default async function (app) {
  ${body}
}`
const PLAIN = app('await app.register(views)\nawait app.register(pages)')

const SITE = {
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
  '.env': 'SECRET=1',
  'data/notes.db': 'private',
  'app.ts': `import { visits } from '@/visits'\n${app(`
    await app.register(async (child) => void child.register(fastifyStatic, { root: here('files') }), { prefix: '/files' })
    await app.register(i18n, { locales: ['en', 'de'] })
    await app.register(views, { dir: 'templates', layout: 'site', output: 'bytes' })
    await app.register(pages, { dir: here('pages'), folders: { api: process.cwd() + '/api' }, maps: { start: 'index' } })
    app.get('/visits', () => visits)
    app.get('/mail', () => createRenderer({ dir: here('mail') }).render('welcome', { name: 'Zoë' }))
    app.get('/stack/*', async (request, reply) => {
      try {
        return await (request.params['*'] ? app.view(request.params['*']) : (await import('./lib/fails.ts')).fail())
      } catch (error) {
        return error.message + (error.cause ?? error).stack
      }
    })`)}`,
  'lambda.ts': `import awsLambdaFastify from '@fastify/aws-lambda'
    import Fastify from 'fastify'
    import site from './app.ts'
    export const handler = awsLambdaFastify(Fastify().register(site))`,
  'lib/visits.ts': 'export enum Kind { Post }\nexport const visits: string[] = []',
  'lib/fails.ts': 'type A = 1\n\ninterface B {}\nexport function fail(): never {\n  throw new Error("no")\n}',
  'lib/old.cjs': 'exports.folder = require("node:path").basename(__dirname)',
  'lib/words.json': '{ "word": "json" }',
  'locales/en.json': '{ "hello": "Hello" }',
  'locales/de.json': '{ "hello": "Grüß Gott" }',
  'files/.well-known/a.txt': 'known',
  'files/client.js': 'const kept = 1',
  'mail/welcome.ejs': 'Hi <%= name %>',
  'templates/site.ejs': '[<%- body %>]',
  'templates/icons/dot.svg': '<svg/>',
  'templates/broken.ejs': 'a\u2028b\n<% const list = [] %>\n<%= list[0].name %>',
  'templates/broken-with-gaps.ejs': '<% const list = []\n\n\n\n%>\n<%= list[0].name %>\n<%= list %>',
  'pages/index.ejs': Buffer.from('\uFEFF<%= t("hello") %> – <%- include("/icons/dot.svg") %>', 'utf16le'),
  'pages/404.ejs': 'lost',
  'pages/sloppy.ejs': '<% with ({ a: 010 }) { %><%= a %><% } %>',
  'pages/café/[name]/post.ejs': '<%= text %>',
  'pages/café/[name]/post.ejs.ts': `import { Kind, visits } from '@/visits'
    import { folder } from '../../../lib/old.cjs'
    import words from '../../../lib/words.json'
    export default (request, name: string, tab = 'first') => {
      visits.push(name)
      return { text: [name, tab, Kind[0], folder, words.word] }
    }`,
  'pages/admin/_middleware.ts': 'export default (request, reply) => reply.code(401).send("guarded")',
  'pages/admin/index.ejs': 'secret',
  'pages/throws.ejs.ts': `type A = 1
    export default () => {
      class Refusal extends Error {}
      return { name: new Refusal().constructor.name, stack: new Error().stack }
    }`,
  'api/where.ejs.js': "export default () => ({ folder: import.meta.url.split('/').at(-2) })",
}

/** Prints what a built app must not do. */
const SPY = `import fs from 'node:fs'
import { createRequire, syncBuiltinESMExports } from 'node:module'
for (const name of ['readdirSync', 'opendirSync', 'writeFileSync', 'mkdirSync']) fs[name] = () => console.log('called ' + name)
syncBuiltinESMExports()
const listLoaded = () => Object.keys(createRequire(import.meta.url).cache)
process.on('exit', () => console.log('loaded:', listLoaded().filter((file) => /node_modules.(jiti|typescript|acorn|ejs|eslint-scope)\\b/.test(file))))`

const build = (cwd, ...args) => pagewright(cwd, 'build', ...args)
const read = async (url, headers) => (await fetch(url, { headers })).text()
const readAll = (dir) =>
  readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => [join(parentPath, name), readFileSync(join(parentPath, name), 'latin1')])

describe('a build at another path, without its source', () => {
  let cwd
  beforeAll(async () => {
    const source = createProject(SITE)
    expect(await build(source, '--include', 'lambda.ts')).toMatchObject({ status: 0, stderr: '' })
    cwd = createProject({ 'spy.js': SPY })
    cpSync(join(source, 'dist'), join(cwd, 'dist'), { recursive: true })
    rmSync(source, { recursive: true })
  }, 60_000)

  test('serves every page, and loads no parser, lists no folder and writes nothing', async () => {
    const env = { NODE_OPTIONS: '--import=./spy.js' }
    const { origin, child, output } = await startServer('dist/server.js', { cwd, env })
    const paths = [
      '/',
      '/start',
      '/sloppy',
      '/café/a/post',
      '/café/b/post/c',
      '/visits',
      '/admin',
      '/api/where',
      '/mail',
      '/no',
    ]
    const answers = []
    for (const path of paths) answers.push(await read(origin + path, { 'accept-language': 'de', accept: 'text/html' }))
    expect(answers).toEqual([
      '[Grüß Gott – <svg/>]',
      '[Grüß Gott – <svg/>]',
      '[8]',
      '[a,first,Post,lib,json]',
      '[b,c,Post,lib,json]',
      '["a","b"]',
      'guarded',
      '{"folder":"api"}',
      'Hi Zoë',
      '[lost]',
    ])
    child.kill()
    await once(child, 'close')
    expect(output()).toMatch(/^Serving \S+\nloaded: \[\]\n$/)
  })

  test('has the files that the app serves, and not its secrets, its data or its TypeScript', async () => {
    const origin = await serve('dist/server.js', { cwd })
    expect(await read(`${origin}/files/.well-known/a.txt`)).toBe('known')
    expect(await read(`${origin}/files/client.js`)).toBe('const kept = 1')
    expect(readdirSync(join(cwd, 'dist'), { recursive: true }).filter((path) => /\.(env|db|ts)$/.test(path))).toEqual(
      [],
    )
  })

  test('names the lines of the source in errors', async () => {
    const origin = await serve('dist/server.js', { cwd })
    expect(await read(`${origin}/stack/`)).toContain(`fail (${join(cwd, 'lib/fails.ts')}:5:`)
    const page = JSON.parse(await read(`${origin}/throws`))
    expect([page.name, page.stack.split('\n')[1]]).toEqual([
      'Refusal',
      expect.stringContaining('pages/throws.ejs.ts:4:'),
    ])
    const template = await read(`${origin}/stack/broken`)
    expect(template).toMatch(/broken\.ejs:3: Cannot read.*> 3 \| <%= list/s)
    expect(template).toContain(`at ${join(cwd, 'templates/broken.ejs')}:3:1`)
  })

  test.each(['broken', 'broken-with-gaps'])('gives a debugger the source of the template %s', async (name) => {
    const script = `import { Session } from 'node:inspector'
      import Fastify from 'fastify'
      import site from './dist/app.js'
      const session = new Session()
      session.connect()
      const scripts = new Map()
      session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params))
      session.on('Debugger.paused', ({ params: { callFrames: [{ location }] } }) => {
        const { url, sourceMapURL } = scripts.get(location.scriptId)
        if (url.includes('broken')) console.log(JSON.stringify({ map: new URL(sourceMapURL, url), ...location }))
      })
      const app = await Fastify().register(site).ready()
      session.post('Debugger.enable')
      session.post('Debugger.setPauseOnExceptions', { state: 'all' })
      await app.inject('/stack/${name}')`
    const { stdout } = await runNode(['--input-type=module', '-e', script], { cwd })
    const { map, lineNumber, columnNumber } = JSON.parse(stdout)
    const payload = JSON.parse(readFileSync(new URL(map), 'utf8'))
    const { originalLine } = new SourceMap(payload).findEntry(lineNumber, columnNumber)
    expect(payload.sourcesContent[0].split('\n')[originalLine]).toBe('<%= list[0].name %>')
  })

  test('answers through @fastify/aws-lambda', async () => {
    const event = { version: '2.0', rawPath: '/', headers: {}, requestContext: { http: { method: 'GET' } } }
    const script = `import { handler } from './dist/lambda.js'
      console.log(JSON.stringify(await handler(${JSON.stringify(event)}, {})))`
    const { stdout } = await runNode(['--input-type=module', '-e', script], { cwd })
    expect(JSON.parse(stdout)).toMatchObject({ statusCode: 200, body: '[Hello – <svg/>]' })
  })

  test.each([
    ['another version', '"version":"0.0.1"', /version 0\.0\.1 of @pagewright\/views, but version \S+ is installed/],
    ['other code', '"hash":"x"', /but other code of version \S+ is installed\. Run "pagewright build" again/],
  ])('is refused by %s of a plugin', async (_, field, message) => {
    const other = createProject()
    cpSync(join(cwd, 'dist'), join(other, 'dist'), { recursive: true })
    const path = 'dist/_pagewright/build.json'
    const pattern = new RegExp(`${field.split(':')[0]}:"[^"]*"`)
    writeFiles(other, { [path]: readFileSync(join(cwd, path), 'utf8').replace(pattern, field) })
    expect(await runNode(['dist/server.js'], { cwd: other })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    })
  })
})

test('a mistake fails the build with its file and line, and the last build stays whole', async () => {
  const good = { 'app.ts': PLAIN, 'pages/a.ejs': 'a', 'pages/a.ejs.ts': 'export default {}', 'server.ts': '' }
  const cwd = createProject(good)
  await build(cwd)
  const before = readAll(join(cwd, 'dist'))
  for (const [files, place] of [
    [{ 'pages/a.ejs': '\n<% if (a) { %>' }, 'pages/a.ejs:2:1 This "{" is never closed'],
    [{ 'pages/a.ejs': '\n\n<%- include("no") %>' }, 'pages/a.ejs:3:13 There is no template'],
    [{ 'pages/a.ejs.ts': '\nexport default {,}' }, 'pages/a.ejs.ts:2'],
    [{ 'pages/a.ejs.ts': 'type A = 1\n\nexport default nothing' }, 'pages/a.ejs.ts:3'],
    [{ 'server.ts': '\nimport "./no.ts"' }, 'server.ts:2'],
  ]) {
    writeFiles(cwd, { ...good, ...files })
    expect(await build(cwd)).toMatchObject({ status: 1, stderr: expect.stringContaining(place) })
  }
  expect(readAll(join(cwd, 'dist'))).toEqual(before)
  expect(readdirSync(cwd).filter((name) => name.startsWith('.'))).toEqual([])
})

test('a new build drops the old files and leaves a running server alone, but never drops a file of the app', async () => {
  const cwd = createProject({ 'app.ts': PLAIN, 'pages/a.ejs': 'old', 'public/old.txt': '' })
  await build(cwd)
  const origin = await serve('dist/server.js', { cwd })
  rmSync(join(cwd, 'public/old.txt'))
  writeFiles(cwd, { 'pages/a.ejs': 'the new one' })
  expect((await build(cwd)).stdout).toContain('Built 1 page and 1 template.')
  expect([await read(`${origin}/a`), existsSync(join(cwd, 'dist/public/old.txt'))]).toEqual(['old', false])

  writeFiles(cwd, { 'dist/data/notes.db': 'kept' })
  expect(await build(cwd)).toMatchObject({ status: 1, stderr: expect.stringContaining('dist/data/notes.db') })
  expect(readFileSync(join(cwd, 'dist/data/notes.db'), 'utf8')).toBe('kept')
})

test("the app's own server runs its imports in order, with files from outside its folder and from a package", async () => {
  const root = createProject({
    'shared/templates/frame.ejs': '(<%- body %>)',
    'shared/word.ts': 'export const word: string = process.env.WORD',
    'site/package.json': '{ "type": "module", "sideEffects": false, "devDependencies": { "theme": "1" } }',
    'site/node_modules/theme/package.json': '{}',
    'site/node_modules/theme/index.js': 'exports.seen = process.env.WORD',
    'site/node_modules/theme/pages/about.ejs': 'theme',
    'site/src/env.ts': "process.env.WORD = 'early'",
    'site/src/app.ts': app(`await app.register(views, { dir: here('../../shared/templates'), layout: 'frame' })
      await app.register(pages, { folders: { theme: 'node_modules/theme/pages' }, dir: here('pages') })`),
    'site/src/server.ts': `import './env.ts'
      import { seen } from 'theme/index'
      import Fastify from 'fastify'
      import site from './app.ts'
      console.log(await Fastify().register(site).get('/seen', () => seen).listen({ host: '127.0.0.1', port: 0 }))`,
    'site/src/pages/a.ejs': '<%= word %>',
    'site/src/pages/a.ejs.ts': "import { word } from '../../../shared/word.ts'\nexport default { word }",
  })
  const cwd = join(root, 'site')
  expect(await build(cwd, '--app', 'src/app.ts')).toMatchObject({
    status: 0,
    stderr: 'warning: src/server.ts imports theme, which package.json has only in devDependencies.\n',
  })
  for (const dir of ['shared', 'site/src']) rmSync(join(root, dir), { recursive: true })
  const origin = await serve('dist/server.js', { cwd })
  const answers = await Promise.all(['/a', '/seen', '/theme/about'].map((path) => read(origin + path)))
  expect(answers).toEqual(['(early)', 'early', '(theme)'])
})

test('a CommonJS server starts, with autoloaded routes and a worker, and without its uploads', async () => {
  const cwd = createProject({
    'package.json': '{ "version": "1.2.3" }',
    'src/server.js': `const site = require('./app.js')
      if (require.main === module) require('fastify')().register(site).listen({ host: '127.0.0.1', port: 0 }).then(console.log)`,
    'src/app.js': `module.exports = async (app) => {
      await app.register(require('@fastify/static'), { root: require('node:path').resolve('uploads') })
      await app.register(require('@fastify/autoload'), { dir: __dirname + '/routes' })
    }`,
    'src/routes/work.mjs': `import { once } from 'node:events'
      import { Worker } from 'node:worker_threads'
      export const notes = new URL('../notes.md', import.meta.url)
      export default async (app) => void app.get('/work', () => once(new Worker(new URL('../worker.mts', import.meta.url)), 'message'))`,
    'src/worker.mts': "import { parentPort } from 'node:worker_threads'\nparentPort?.postMessage('done' as string)",
    'src/notes.md': '',
    'uploads/private.txt': 'kept here',
  })
  expect(await build(cwd, '--app', 'src/app.js', '--include', 'src/worker.mts', '--exclude', 'uploads')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(
      /^warning: src\/routes\/work.mjs names src\/notes.md, which is not in the build[^\n]*\n$/,
    ),
  })
  const origin = await serve('dist/server.js', { cwd })
  expect([await read(`${origin}/work`), await read(`${origin}/private.txt`)]).toEqual(['["done"]', 'kept here'])
  expect(existsSync(join(cwd, 'dist/uploads'))).toBe(false)
  expect(JSON.parse(readFileSync(join(cwd, 'dist/package.json'), 'utf8')).version).toBe('1.2.3')
})

test('a dist that is a link is not replaced', async () => {
  const cwd = createProject({ 'app.ts': PLAIN, 'pages/a.ejs': '' })
  symlinkSync(createProject(), join(cwd, 'dist'), 'junction')
  expect(await build(cwd)).toMatchObject({ status: 1, stderr: expect.stringContaining('which is a link') })
})

test('pages that the build has not listed are refused, because their guards are not there', async () => {
  const cwd = createProject({
    'app.ts': app("await app.register(views)\nawait app.register(pages, { dir: process.env.DIR ?? 'pages' })"),
    'pages/admin/index.ejs': 'secret',
    'pages/admin/_middleware.ts': 'export default (_, reply) => reply.code(401).send()',
  })
  await build(cwd)
  expect(await runNode(['dist/server.js'], { cwd, env: { DIR: 'pages/admin' } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('PW_PAGE_NOT_BUILT'),
  })
})

test('Vite needs only its input: the build serves its files, and gives views the manifest', async () => {
  const cwd = createProject({
    'app.ts': app(
      "await app.register(fastifyStatic, { root: here('public') })\nawait app.register(views)\nawait app.register(pages)",
    ),
    'vite.config.js': "export default { build: { rollupOptions: { input: 'client/main.ts' } } }",
    'client/main.ts': "import './main.css'\nconsole.log('typed' as string)",
    'client/main.css': 'a { color: red }',
    'public/logo.svg': '<svg/>',
    'pages/index.ejs': `<%= vite('client/main.ts') %><img src="<%= asset('logo.svg') %>">`,
  })
  expect(await build(cwd)).toMatchObject({ status: 0, stderr: '' })
  const origin = await serve('dist/server.js', { cwd })
  const urls = [...(await read(origin)).matchAll(/(?:href|src)="(.*?)"/g)].map(([, url]) => origin + url)
  const responses = await Promise.all(urls.map((url) => fetch(url)))
  expect(
    await Promise.all(responses.map(async (each) => [await each.text(), each.headers.get('cache-control')])),
  ).toEqual([
    [expect.stringContaining('color:red'), expect.stringContaining('immutable')],
    [expect.stringContaining('typed'), expect.stringContaining('immutable')],
    ['<svg/>', 'public, max-age=0'],
  ])

  writeFiles(cwd, { 'pages/typo.ejs': "\n<%= vite('client/mian.ts') %>" })
  expect(await build(cwd)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('pages/typo.ejs:2:10 Vite has no'),
  })
  writeFiles(cwd, { 'client/main.ts': '\nconst = 1' })
  expect(await build(cwd)).toMatchObject({ status: 1, stderr: expect.stringContaining('client/main.ts:2') })
})
