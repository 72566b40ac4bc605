import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { FastifyOtelInstrumentation } from '@fastify/otel'
import fastifyStatic from '@fastify/static'
import body from '@pagewright/body'
import { describe, expect, onTestFinished, test } from 'vitest'
import { browserTests } from '../../../test/support/browser.js'
import { answers, code, siteWith } from './support.js'

const inBrowser = browserTests()

describe('a file of @fastify/static beats a [name]', () => {
  const files = {
    '[org]/index.ejs': 'org <%= request.params.org %>',
    '[org]/[repo].ejs': 'repo <%= request.params.repo %>',
    'hooks/[id].ejs.js': code("definePage({ methods: { POST: () => 'posted' } })"),
    'robots.txt.ejs': 'page',
    '../public/site.css': 'css',
    '../public/robots.txt': 'file',
    '../public/img/ä b.svg': 'svg',
    '../public/hooks/help.txt': 'help',
    '../public/docs/index.html': 'docs',
    '../public/LICENSE': 'licence',
    '../more/app.js': 'js',
  }
  const serveFiles = (options) => (app, at) =>
    app.register(fastifyStatic, { root: [at('../public'), at('../more')], ...options })

  test.each(['before', 'after'])('if the plugin is registered %s pages', async (when) => {
    const app = await siteWith(files, { [when]: serveFiles() })
    const expected = {
      '/site.css': 'css',
      '/site.css?v=2': 'css',
      '/app.js': 'js',
      '/img/%C3%A4%20b.svg': 'svg',
      '/hooks/help.txt': 'help',
      '/robots.txt': 'page',
      '/docs/': 'docs',
      '/LICENSE': 'licence',
      '/img': 'org img',
      '/acme': 'org acme',
      '/acme/': '308 /acme',
      '/acme.com': 'org acme.com',
      '/img/next.js': 'repo next.js',
      '/site.css/next.js': 'repo next.js',
      'POST /hooks/help.txt': 'posted',
    }
    // The second time, the files are known.
    for (const _ of [1, 2]) expect(await answers(app, Object.keys(expected))).toEqual(expected)
  })

  test("with the plugin's own headers, and under rewriteUrl", async () => {
    const fastify = { rewriteUrl: ({ url }) => url.replace(/^\/\w+/, '') }
    const before = serveFiles({ setHeaders: (response) => response.setHeader('x-file', 'yes') })
    const app = await siteWith(files, { fastify, before })
    const { statusCode, headers, body } = await app.inject({ url: '/v1/site.css', headers: { range: 'bytes=1-' } })
    expect([statusCode, headers['x-file'], body]).toEqual([206, 'yes', 'ss'])
  })

  test('only where the plugin serves it', async () => {
    const after = (app) => app.get('/*', () => 'fallback')
    const unserved = await siteWith(files, { before: serveFiles({ serve: false }), after })
    const elsewhere = await siteWith(files, { before: serveFiles({ prefix: '/assets/' }) })
    expect(await answers(unserved, ['/site.css', '/acme.com'])).toEqual({
      '/site.css': 'fallback',
      '/acme.com': 'org acme.com',
    })
    expect(await answers(elsewhere, ['/site.css', '/assets/site.css'])).toEqual({
      '/site.css': 'org site.css',
      '/assets/site.css': 'css',
    })
  })
})

describe('beside @fastify/otel', () => {
  const setHandler = (app) => app.setNotFoundHandler((_, reply) => reply.code(404).send('app'))
  function trace(app) {
    const instrumentation = new FastifyOtelInstrumentation()
    onTestFinished(() => instrumentation.disable())
    return app.register(instrumentation.plugin())
  }

  test.each([
    ['the top 404 page takes unknown URLs', { before: trace }, 'page'],
    ['an earlier handler of the app keeps them', { before: async (app) => void setHandler(await trace(app)) }, 'app'],
    ['a later handler of the app gets them', { before: trace, after: setHandler }, 'app'],
  ])('%s', async (_, setup, expected) => {
    const app = await siteWith({ '404.ejs': 'page', '[id]/a.ejs': 'a' }, setup)
    const unknown = await app.inject({ url: '/unknown', headers: { accept: 'text/html' } })
    expect([unknown.statusCode, unknown.body, (await app.inject('/1/a')).body]).toEqual([404, expected, 'a'])
  })
})

test('.well-known is served, and no other hidden folder is', async () => {
  const app = await siteWith({
    '.well-known/security.txt.ejs': 'Contact',
    '.well-known/.secret.ejs': '',
    '.git/config.ejs': '',
  })
  expect(await answers(app, ['/.well-known/security.txt', '/.well-known/.secret', '/.git/config'])).toEqual({
    '/.well-known/security.txt': 'Contact',
    '/.well-known/.secret': 404,
    '/.git/config': 404,
  })
})

for (const [what, definition] of Object.entries({
  'an action': "actions: { default: action(anything, () => ({ saved: 'Saved' })) }",
  'a POST handler': "methods: { POST: () => ({ saved: 'Saved' }) }",
})) {
  inBrowser(`under Turbo, the visitor sees the data that ${what} returns`, async (open) => {
    const turbo = readFileSync(createRequire(import.meta.url).resolve('@hotwired/turbo'))
    const files = {
      'index.ejs':
        '<!doctype html><head><script src="/turbo"></script></head><p><%= locals.saved %></p><form method="post"><button>Save</button></form>',
      'index.ejs.js': `const anything = { '~standard': { version: 1, vendor: 'test', validate: (value) => ({ value }) } }
        ${code(`definePage({ ${definition} })`)}`,
    }
    const before = (app) => app.get('/turbo', (_, reply) => reply.type('text/javascript').send(turbo)).register(body)
    const app = await siteWith(files, { before, fastify: { forceCloseConnections: true } })
    const page = await open()
    await page.goto(await app.listen({ host: '127.0.0.1', port: 0 }))
    await page.evaluate(() => Object.assign(window, { isSameDocument: true }) && 0)
    await page.getByRole('button').click()
    await page.getByText('Saved').waitFor()
    expect(await page.evaluate(() => window.isSameDocument)).toBe(true)

    const post = (headers) => app.inject({ method: 'POST', url: '/', payload: {}, headers })
    const inFrame = { 'x-turbo-request-id': '1', 'turbo-frame': 'a' }
    expect([(await post({})).statusCode, (await post(inFrame)).statusCode]).toEqual([200, 200])
  })
}

test.each([
  ['views, and no template', {}, undefined, 1],
  ['a template', { 'b.ejs': '' }, undefined, 0],
  ['no views', {}, false, 0],
])(
  'a folder of code, with %s, is told that a compiler may have left its templates behind',
  async (_, more, viewOptions, count) => {
    const warnings = []
    const fastify = { logger: { level: 'warn', stream: { write: (line) => warnings.push(line) } } }
    await siteWith({ 'a.ejs.js': code('definePage({ load: () => ({}) })'), ...more }, { fastify, viewOptions })
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining('copy the templates')))
  },
)
