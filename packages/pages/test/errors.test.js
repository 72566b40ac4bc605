import { setTimeout } from 'node:timers/promises'
import fastifyView from '@fastify/view'
import ejs from 'ejs'
import { describe, expect, test, vi } from 'vitest'
import { code, siteWith } from './support.js'

const html = { accept: 'text/html' }
const failing = {
  'template.ejs': '<p>one</p>\n<p><%= secret.detail %></p>',
  'code.ejs': '',
  'code.ejs.ts':
    "interface A {\n  a: 1\n}\n\nexport default (): A => {\n  throw new Error('secret <detail>') // marker\n}",
  'api.ejs.js': "export default () => { throw new Error('secret detail') }",
  'denied.ejs': '',
  'denied.ejs.js': "export default () => { throw Object.assign(new Error('Members only'), { statusCode: 403 }) }",
  'odd.ejs': '',
  'odd.ejs.js': "export default () => { throw 'secret text' }",
}
const errorPage = {
  '_layout.ejs': '<body><%- body %></body>',
  '500.ejs': 'sorry <%= status %> <%= message %> <%= error.stack ? "stack" : "" %>',
}
const get = async (app, url, headers) => {
  const { statusCode, body } = await app.inject({ url, headers })
  return `${statusCode} ${body}`
}

describe('404', () => {
  const files = {
    '_layout.ejs': '[<%- body %>]',
    '404.ejs': '<%= message %> <%= hint %>',
    '404.ejs.js': code('(request) => ({ hint: request.url })'),
    'blog/404.ejs': 'no such post',
    'blog/post.ejs': '',
    'blog/post.ejs.js': code('(request, slug) => notFound()'),
    'user.ejs': '',
    'user.ejs.js': code("() => notFound('No such user')"),
    'api.ejs.js': code("() => notFound('No such thing')"),
  }

  test("an endpoint's parameter of the wrong type is answered as its notFound() is, after the folder's guard", async () => {
    const typed = code("definePage({ params: { id: 'int' }, load: () => notFound() })")
    const app = await siteWith({
      '404.ejs': 'missing',
      'books.ejs.js': typed,
      'page.ejs': '',
      'page.ejs.js': typed,
      'admin/_middleware.js': code("() => redirect('/login')"),
      'admin/404.ejs': 'private',
      'admin/books.ejs.js': typed,
    })
    for (const accept of ['*/*', 'application/json', 'text/html'])
      expect(await get(app, '/books/x', { accept })).toBe(await get(app, '/books/99', { accept }))
    expect((await app.inject('/books/x')).headers).toMatchObject({
      'content-type': expect.stringContaining('json'),
      vary: 'Accept',
    })
    for (const url of ['/page/x', '/books/1/more']) expect(await get(app, url)).toBe('404 missing')
    expect(await get(app, '/admin/books/x')).toBe('303 ')
  })

  test('the nearest 404 template answers unknown URLs and notFound()', async () => {
    const app = await siteWith(files)
    expect(await get(app, '/nope')).toBe('404 [Not Found /nope]')
    expect(await get(app, '/user')).toBe('404 [No such user /user]')
    expect(await get(app, '/blog/a/b/c')).toBe('404 [no such post]')
    expect(await get(app, '/blog/post/x')).toBe('404 [no such post]')
    expect(await app.inject({ method: 'POST', url: '/nope' })).toMatchObject({
      statusCode: 404,
      headers: { 'content-type': 'text/html; charset=utf-8' },
    })
  })

  test('an endpoint answers in JSON, unless a browser asks', async () => {
    const app = await siteWith(files)
    expect((await app.inject('/api')).json()).toEqual({ statusCode: 404, error: 'Not Found', message: 'No such thing' })
    expect(await get(app, '/api', html)).toBe('404 [No such thing /api]')
  })

  const own = (app) => void app.setNotFoundHandler((_, reply) => reply.code(404).send('app'))

  test('notFound: false leaves it all to the app', async () => {
    const app = await siteWith(files, { options: { notFound: false }, after: own })
    expect([await get(app, '/nope'), await get(app, '/blog/x'), await get(app, '/user')]).toEqual(
      Array(3).fill('404 app'),
    )
  })

  test.each(['before', 'after'])('a handler that the app sets %s keeps the unknown URLs', async (when) => {
    const app = await siteWith(files, { [when]: own })
    expect([await get(app, '/nope'), await get(app, '/user')]).toEqual(['404 app', '404 [No such user /user]'])
  })

  test('under a prefix the template answers only there', async () => {
    const app = await siteWith(files, { options: { prefix: '/site' }, after: own })
    expect([await get(app, '/site/x'), await get(app, '/x')]).toEqual(['404 [Not Found /site/x]', '404 app'])
  })

  test('a broken 404 template is a 500 like any other', async () => {
    const app = await siteWith({ ...errorPage, '404.ejs': '<%= secret.x %>' }, { options: { development: false } })
    expect(await get(app, '/nope')).toBe('500 <body>sorry 500 Internal Server Error </body>')
  })
})

describe('in production', () => {
  const options = { development: false }

  test('500.ejs answers with no detail, and the error is logged', async () => {
    const logs = []
    const logger = { level: 'error', stream: { write: (line) => logs.push(JSON.parse(line)) } }
    const app = await siteWith({ ...failing, ...errorPage }, { options, fastify: { logger } })
    for (const url of ['/template', '/code', '/odd']) {
      expect(await get(app, url)).toBe('500 <body>sorry 500 Internal Server Error </body>')
    }
    expect(logs.map(({ msg }) => msg)).toEqual([
      expect.stringContaining('template.ejs:2'),
      'secret <detail>',
      'secret text',
    ])
  })

  test.each([
    ['no 500.ejs', {}],
    ['a broken 500.ejs', { '500.ejs': '<%= secret.x %>' }],
    ['a broken layout', { ...errorPage, '_layout.ejs': '<%= secret.x %>' }],
  ])('nothing leaks with %s, in HTML or JSON', async (_, files) => {
    vi.stubEnv('NODE_ENV', 'production')
    const app = await siteWith({ ...failing, ...files }).finally(vi.unstubAllEnvs)
    for (const url of ['/template', '/code', '/api', '/odd']) {
      for (const headers of [html, { accept: 'application/json' }, {}]) {
        const answer = await get(app, url, headers)
        expect(answer).toMatch(/^500 .*Internal Server Error/s)
        expect(answer).not.toMatch(/secret|\.ejs/)
      }
    }
  })

  test('an error with a 4xx status keeps its status and message', async () => {
    const app = await siteWith({ ...failing, ...errorPage }, { options })
    expect(await get(app, '/denied', html)).toMatch(/^403 <body>sorry 403 Members only/)
    expect((await app.inject('/denied')).json()).toMatchObject({ statusCode: 403, message: 'Members only' })
  })
})

describe('in development', () => {
  test.each([
    ['alone', {}],
    ['under 500.ejs', errorPage],
  ])('an error shows its source, %s', async (_, files) => {
    const app = await siteWith({ ...failing, ...files })
    const template = await get(app, '/template')
    expect(template).toContain('template.ejs:2')
    expect(template).toMatch(/<mark[^>]*>&gt; 2 \| &lt;p&gt;&lt;%= secret.detail/)
    const fromCode = await get(app, '/code')
    expect(fromCode).toContain('code.ejs.ts:6')
    expect(fromCode).toMatch(/<mark[^\n]*marker<\/mark>/)
    expect(fromCode).not.toContain('<detail>')
    expect(fromCode.includes('sorry')).toBe('500.ejs' in files)
  })

  test("the page's message has no source, which is in the report", async () => {
    const app = await siteWith({ ...failing, '500.ejs': '<h1><%= message %></h1>' })
    expect(await get(app, '/template')).toMatch(/^500 <h1>[^\n|]*secret[^\n|]*<\/h1>.*<mark>/s)
  })

  test.each([
    [undefined, '<style>'],
    ["default-src 'none'; style-src 'unsafe-inline'", '<style>'],
    ["script-src 'nonce-a'; style-src 'self' 'nonce-b'", '<style nonce="b">'],
    ["default-src 'self'", undefined],
    ["style-src 'unsafe-inline' 'sha256-a'", undefined],
    ["style-src 'nonce-b', default-src 'self'", undefined],
  ])('the plain page and the report have only styles that the policy %s allows', async (policy, tag) => {
    const app = await siteWith({
      ...failing,
      '_middleware.js': `export default (_, reply, next) => (${policy ? `reply.header('content-security-policy', "${policy}"), ` : ''}next())`,
    })
    const page = await get(app, '/template', html)
    expect(page.match(/<style[^>]*>| style=/g) ?? []).toEqual(tag ? [tag, tag] : [])
  })

  test('a syntax error waits for its request', async () => {
    expect(await get(await siteWith({ 'a.ejs': '\n<% if (a { %>' }), '/a')).toMatch(/^500 .*a\.ejs:2/s)
  })

  test('no file outside the folders is shown', async () => {
    const app = await siteWith({
      '../lib.js': 'export function fail(text) {\n  throw new Error(text) // private\n}',
      'a.ejs': '',
      'a.ejs.js': "import { fail } from '../lib.js'\nexport default (request) => fail(request.query.text)",
    })
    const { body } = await app.inject({ url: '/a', query: { text: `x\n    at f (${app.at('../lib.js')}:2:1)` } })
    expect(body).toContain('a.ejs.js:2</p>')
    expect(body).not.toContain('private')
  })
})

describe("the app's error handler", () => {
  const own = (app) => void app.setErrorHandler((error, _, reply) => void reply.code(503).send(`app ${error.line}`))

  test.each(['before', 'after'])('set %s, gets what no 500.ejs answers', async (when) => {
    expect(await get(await siteWith(failing, { [when]: own }), '/template')).toBe('503 app 2')
    const app = await siteWith({ ...failing, ...errorPage }, { [when]: own })
    expect([await get(app, '/api'), await get(app, '/template')]).toEqual([
      '503 app undefined',
      expect.stringContaining('sorry'),
    ])
  })

  test("keeps the errors of the app's own routes", async () => {
    const app = await siteWith(errorPage, { after: (each) => void each.get('/own', () => null.x) })
    expect(await get(app, '/own', html)).toMatch(/^500 \{/)
  })
})

describe('at boot', () => {
  const page = (source) => ({ 'a.ejs': '', 'a.ejs.js': code(source) })
  const defined = (source) => page(`definePage({ ${source} })`)

  test.each([
    [{ 'a.ejs.js': 'export const load = () => 1' }, /a\.ejs\.js: it has no default export/],
    [{ 'a.ejs.ts': 'export const load = (): number => 1' }, /a\.ejs\.ts: it has no default export/],
    [page('42'), /a\.ejs\.js: its default export is a number\. Export an object/],
    [page('null'), /its default export is null/],
    [page('[]'), /its default export is an array/],
    [page('class {}'), /its default export is a class/],
    [page('json({})'), /sent only once/],
    [page('{ load() {} }'), /Wrap it in definePage/],
    [defined('laod() {}'), /does not take "laod"/],
    [defined('middleware: [undefined]'), /middleware of .*a\.ejs\.js is undefined/],
    [defined('actions: { a: 1 }'), /"actions.a" has a number for its handler/],
    [defined('actions: { a: action({}, () => {}) }'), /must be a Standard Schema/],
    [defined('actions: { a() {} }, methods: { POST() {} }'), /Keep one/],
    [defined('actions: { a() {} }'), /a\.ejs\.js has actions, but nothing parses forms/],
    [page('{ actions: { default: action(() => {}) } }'), /Wrap it in definePage/],
    [defined('load: 1'), /"load" must be a function/],
    [defined('query: {}'), /"query" must be a Standard Schema/],
    [defined("params: { id: 'integer' }"), /"params.id" must be/],
    [defined("params: { a: 'int?', b: 'int' }"), /"b" cannot follow "a"/],
    [defined("params: { a: 'string[]', b: 'int?' }"), /"b" cannot follow "a"/],
    [defined('methods: { FETCH() {} }'), /"FETCH" is not one of the methods/],
    [defined("route: { url: '/b' }"), /cannot set "url"/],
    [{ 'a.ejs.js': code('definePage({})') }, /needs "load", "actions" or "methods"/],
    [{ 'a.ejs.js': 'export default {' }, /a\.ejs\.js could not be loaded/],
    [{ 'a.ejs.ts': '\nexport default {' }, /a\.ejs\.ts could not be loaded/],
    [{ 'a.ejs.ts': "import './gone.ts'" }, /a\.ejs\.ts could not be loaded: .*gone/],
    [{ 'a.ejs.js': "throw new Error('no database')" }, /a\.ejs\.js could not be loaded: no database/],
    [{ 'a.ejs.js': code('{}'), 'a.ejs.ts': code('{}') }, /a\.ejs\.js and .*a\.ejs\.ts both claim/],
    [{ '[id].ejs': '', '[slug].ejs': '' }, /\[id\]\.ejs and .*\[slug\]\.ejs both claim \/:slug/],
    [{ '[id]/a.ejs': '', '[slug]/a/index.ejs': '' }, /both claim/],
    [{ 'caf\u00e9.ejs': '', 'cafe\u0301.ejs': '' }, /both claim/],
    [{ '[...all].ejs': '' }, /\[\.\.\.all\] is not a parameter/],
    [{ '[id]/[id].ejs': '' }, /in the path twice/],
    [{ 'a.ejs.cjs': '' }, /a code-behind ends in/],
    [{ '_layout.ejs.js': '' }, /a layout that does not exist/],
    [{ 'admin/a.ejs': '', 'admin/_middleware.ts': '' }, /_middleware\.ts: it has no default export/],
    [{ '_middleware.cjs': '' }, /middleware ends in/],
    [{ 'a.ejs': '', '_middleware.js': '', '_middleware.ts': '' }, /both claim the middleware/],
  ])('%j is an error with the file and the fix', async (files, message) => {
    await expect(siteWith(files)).rejects.toThrow(message)
  })

  test.each([
    [{ options: { dir: 'missing' } }, /missing does not exist.*"dir"/],
    [{ options: { folders: { admin: 'missing' } } }, /"folders.admin"/],
    [{ options: { maps: { '/x': 'missing.ejs' } } }, /"maps.\/x" names .*missing.ejs/],
    [{ options: { maps: { '/x/:id': 'a.ejs' } } }, /with \[name\] for a parameter/],
    [{ options: { directory: 'x' } }, /"directory" does not exist/],
    [{ viewOptions: false }, /a\.ejs needs a renderer.*app\.register\(import\('@pagewright\/views'\)\)/],
    [
      { viewOptions: false, before: (app) => app.register(fastifyView, { engine: { ejs } }) },
      /give pages the option "render"/,
    ],
    [{ viewOptions: { cache: true } }, /broken\.ejs:1/],
    [{ before: (app) => void app.get('/a', () => '') }, /a\.ejs and another route of the app both claim \/a/],
    [{ before: (app) => void app.get('/b/:other', () => '') }, /\[id\]\.ejs and another route of the app/],
  ])('the setup %j is an error', async (setup, message) => {
    await expect(siteWith({ 'a.ejs': '', 'b/[id].ejs': '', 'broken.ejs': '<% ) %>' }, setup)).rejects.toThrow(message)
  })
})

test('the code of an error page may be a wrapper that passes its arguments on', async () => {
  const app = await siteWith({ '404.ejs': '<%= url %>', '404.ejs.js': code('(...args) => ({ url: args[0].url })') })
  expect(await get(app, '/nope')).toBe('404 /nope')
})

test.each(['notFound()', 'null.x'])(
  'the error page for %s does not inherit headers that let it be cached',
  async (fault) => {
    const load = `({ reply, query }) => reply.headers({ 'cache-control': query.cache, 'cdn-cache-control': 'max-age=9', etag: '"1"' }) && ${fault}`
    const app = await siteWith({
      ...errorPage,
      '404.ejs': '',
      'a.ejs': '',
      'a.ejs.js': code(`definePage({ load: ${load} })`),
    })
    const cacheHeaders = async (cache) =>
      Object.entries((await app.inject({ url: '/a', query: { cache } })).headers).filter(([name]) =>
        /cache|etag/.test(name),
      )
    expect(await cacheHeaders('public, max-age=60')).toEqual([])
    expect(await cacheHeaders('no-store')).toEqual([['cache-control', 'no-store']])
  },
)

test('a redirect that a template meets in its data is sent', async () => {
  const app = await siteWith({
    'a.ejs': '<%= user %>',
    'a.ejs.js': code("() => ({ user: Promise.reject(redirect('/login')) })"),
  })
  expect(await app.inject('/a')).toMatchObject({ statusCode: 303, headers: { location: '/login' } })
})

test('a hook that fails for an unknown URL gets the 500 page', async () => {
  const before = (app) => void app.addHook('onRequest', async () => null.x)
  const app = await siteWith({ ...errorPage, '404.ejs': '' }, { before, options: { development: false } })
  expect(await get(app, '/nope', html)).toBe('500 <body>sorry 500 Internal Server Error </body>')
})

test('a stream that fails while middleware is still at work is a 500', async () => {
  const source = `import { createReadStream } from 'node:fs'\n${code("() => createReadStream('missing')")}`
  const middleware = async (_request, _reply, next) => setTimeout(30, await next())
  expect((await (await siteWith({ 'a.ejs.js': source }, { options: { middleware } })).inject('/a')).statusCode).toBe(
    500,
  )
})

test('an error page does not inherit the headers that let a proxy cache the page', async () => {
  const headers = { 'edge-control': 'max-age=60', 'x-accel-expires': '60', 'cdn-cache-control': 'no-store' }
  const load = `({ reply }) => { reply.headers(${JSON.stringify(headers)}); throw notFound() }`
  const app = await siteWith({ 'a.ejs': 'A', 'a.ejs.js': code(`definePage({ load: ${load} })`), '404.ejs': 'Sorry' })
  const response = await app.inject({ url: '/a', headers: { accept: 'text/html' } })
  expect(response.body).toBe('Sorry')
  expect(Object.keys(headers).filter((name) => name in response.headers)).toEqual(['cdn-cache-control'])
})
