// An app that uses every plugin, and its tests for Jest. `PREFIX` stands for `@pagewright` or `pagewright`.
import { join } from 'node:path'
import { jobs } from '../install/jobs.js'
import { repository } from '../support/files.js'
import { runNode } from './support.js'

const SERVER = `const Fastify = require('fastify')
  const { singleton } = require('PREFIX/container')
  const { readFile } = require('node:fs/promises')
  const secret = 's'.repeat(32)
  module.exports = () =>
    Fastify()
      .register(require('PREFIX/session'), { secret })
      .register(require('PREFIX/body'))
      .register(require('PREFIX/drafts'), { secret, dir: 'kept' })
      .register(require('PREFIX/cache'))
      .register(require('PREFIX/container'), { factories: { motto: singleton(() => readFile('motto.txt', 'utf8')) } })
      .register(require('PREFIX/validation'))
      .register(require('PREFIX/views'), { output: 'bytes' })
      .register(require('PREFIX/pages'), { dir: 'site' })`

const SITE = {
  'server.js': SERVER,
  'motto.txt': 'Grüße',
  'lib/visits.js': 'module.exports = []',
  'lib/mail.js': "exports.send = () => 'sent'",
  'lib/kind.ts': "export enum Kind { Page = 'page' }",
  'site/plain.ejs.js': `const { readFile } = require('node:fs/promises')
    require('../lib/visits.js').push('plain')
    module.exports = (request) => readFile('motto.txt', 'utf8').then((motto) => ({ motto, mail: require('../lib/mail.js').send() }))`,
  'site/plain.ejs': '<p><%= motto %> <%= mail %></p>',
  'site/common.ejs.js': "module.exports = require('../lib/leave.cjs')",
  'lib/leave.cjs': "module.exports = () => require('PREFIX/pages').redirect('/plain')",
  'site/module.ejs.js': `import { definePage } from 'PREFIX/pages'
    import visits from '../lib/visits.js'
    visits.push('module')
    export default definePage({ load: () => [typeof expect] })`,
  'site/waits.ejs.mjs': `import { basename } from 'node:path'
    const name = await Promise.resolve(basename(import.meta.url))
    export default () => [name]`,
  'site/typed.ejs.ts': `import { definePage } from 'PREFIX/pages'
    import { Kind } from '../lib/kind'
    require('../lib/visits.js').push('typed')
    export default definePage({ params: { id: 'int' }, load: ({ params }): unknown[] => [params.id + 1, Kind.Page] })`,
  'site/realm.ejs.js': `const { readFile, stat } = require('node:fs/promises')
    module.exports = async () => ({
      text: readFile('motto.txt', 'utf8'),
      time: new (await stat('motto.txt')).mtime.constructor(0),
      copy: structuredClone({ id: 'a' }),
    })`,
  'site/realm.ejs': '<p <%= attrs(copy) %>><%= text %> <b><%= date(time) %></b></p>',
  'site/photo.ejs.js': `const { action, definePage, redirect } = require('PREFIX/pages')
    const { moveFile } = require('PREFIX/body')
    const v = require('PREFIX/validation')
    const { readFile } = require('node:fs/promises')
    const isMotto = v.defineValidator({ name: 'Motto', messages: { no: 'No.' }, validate: async (text) => text === (await readFile('motto.txt', 'utf8')) })
    const photo = v.form({ caption: v.text(isMotto()), image: v.file(v.fileMimeType('image/gif')) })
    module.exports = definePage({
      load: ({ request }) => ({ caption: request.session.get('caption') }),
      actions: {
        default: action(photo, async ({ data, request }) => {
          await moveFile(data.image, 'photo.gif')
          request.session.set('caption', data.caption)
          return redirect('/photo')
        }),
      },
    })`,
  'site/photo.ejs': `<h1><%= caption %></h1><form <%= form.attrs() %>><%= form.hidden() %>
    <%= form.field('caption') %><%= form.field('image') %><button>Send</button></form>`,
  'broken/a.ejs.ts': 'export default const',
}

const SITE_TEST = `const { readFileSync } = require('node:fs')
  const { readFile } = require('node:fs/promises')
  const { createClient } = require('PREFIX/testing')
  jest.mock('./lib/mail.js', () => ({ send: () => 'mocked' }))
  const app = require('./server.js')()
  const client = createClient(app)
  beforeAll(() => app.ready())
  afterAll(() => app.close())
  const getJson = async (url) => (await app.inject(url)).json()

  test('code-behinds of every kind load, and share modules, mocks and globals with the test', async () => {
    expect((await client.get('/common')).text('p')).toBe('Grüße mocked')
    expect(await getJson('/module')).toEqual(['function'])
    expect(await getJson('/waits')).toEqual(['waits.ejs.mjs'])
    expect(await getJson('/typed/1')).toEqual([2, 'page'])
    expect(require('./lib/visits.js').toSorted()).toEqual(['module', 'plain', 'typed'])
  })

  test('a code-behind that does not compile is named', async () => {
    const broken = require('fastify')().register(require('PREFIX/pages'), { dir: 'broken' })
    await expect(broken.ready()).rejects.toMatchObject({ code: 'PW_PAGE_IMPORT', message: expect.stringContaining('a.ejs.ts') })
  })

  test("promises, dates, objects and errors of Node's own realm count as such", async () => {
    expect((await app.inject('/realm')).body).toBe('<p id="a">Grüße <b>Jan 1, 1970</b></p>')
    expect(() => app.container.get('motto')).toThrow('is a promise')
    expect(require('PREFIX/validation').date().validate(structuredClone(new Date())).valid).toBe(true)
    const renderer = require('PREFIX/views').createRenderer({ dir: 'site' })
    const text = readFile('nothing.txt')
    await expect(renderer.render('realm', { copy: {}, text, time: 0 })).rejects.toThrow('ENOENT')
  })

  test('an upload is checked, kept through a mistake, and moved', async () => {
    // It is too large to be kept in memory.
    const gif = Buffer.concat([Buffer.from('R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs=', 'base64'), Buffer.alloc(300_000)])
    let page = await (await client.get('/photo')).submit({ caption: 'Hello', image: new File([gif], 'a.gif') })
    expect(page.errors).toEqual({ caption: 'No.' })
    page = await page.submit({ caption: 'Grüße' })
    expect(page.text('h1')).toBe('Grüße')
    expect(readFileSync('photo.gif').equals(gif)).toBe(true)
  })`

function writeJob([name, { code, result }]) {
  return `test('${name} does its job', async () => {
    const lib = require('PREFIX/${name}')
    const plugin = lib
    const app = Fastify()
    expect(await (async () => {\n${code}\n})()).toBe(${JSON.stringify(result)})
    await app.close()
  })`
}

const JOBS_TEST = `const http = require('node:http')\nconst Fastify = require('fastify')\n${Object.entries(jobs).map(writeJob).join('\n')}`

/** As ts-jest and babel-jest compile a test, with `esModuleInterop`. */
const COMPILED = {
  'transform.js': `const ts = require(TYPESCRIPT)
    const compilerOptions = { module: 'commonjs', target: 'es2023', esModuleInterop: true }
    exports.process = (source, fileName) => ({ code: ts.transpileModule(source, { fileName, compilerOptions }).outputText })`,
  'compiled.spec.ts': `import Fastify from 'fastify'
    import * as pages from 'PREFIX/pages'
    import views, { safe } from 'PREFIX/views'
    import body = require('PREFIX/body')
    import { visits } from './typed/_visits'

    test('every way of importing works, and pages get the modules that the test has', async () => {
      const app = Fastify().register(views, { helpers: { bold: () => safe('<b>') } }).register(body)
      await app.register(import('PREFIX/cache')).register(pages.default, { dir: 'typed' })
      expect((await app.inject('/a')).body).toBe('<b>1')
      expect(visits).toEqual(['a'])
      await app.close()
    })`,
  'typed/_visits.ts': 'export const visits: string[] = []',
  'typed/a.ejs': '<%= bold() %><%= count %>',
  'typed/a.ejs.ts': `import { definePage } from 'PREFIX/pages'
    import { visits } from './_visits'
    export default definePage({ load: () => ({ count: visits.push('a') }) })`,
}

/** Runs the tests in `dir`, with no flag for Node. Gives the exit code and the report. */
export function runJest(dir) {
  return runNode(dir, join(repository, 'node_modules/jest/bin/jest.js'), '--runInBand')
}

/** `settings` are added to Jest's configuration. */
export function listJestFiles(prefix, settings) {
  const typescript = join(repository, 'test/typescript-5/node_modules/typescript')
  const shared = { cacheDirectory: '<rootDir>/node_modules/.cache/jest', ...settings }
  const projects = [
    { ...shared, testMatch: ['**/*.test.js'] },
    { ...shared, testMatch: ['**/*.spec.ts'], transform: { '\\.ts$': './transform.js' } },
  ]
  const files = {
    ...Object.assign({}, ...Object.values(jobs).map((job) => job.files)),
    ...SITE,
    ...COMPILED,
    'site.test.js': SITE_TEST,
    'jobs.test.js': JOBS_TEST,
    'jest.config.json': JSON.stringify({ projects, testTimeout: 60_000 }),
  }
  const fill = (text) => text.replaceAll('PREFIX', prefix).replace('TYPESCRIPT', JSON.stringify(typescript))
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [path, fill(text)]))
}
