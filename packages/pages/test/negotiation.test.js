import body from '@pagewright/body'
import { redirect } from '@pagewright/pages'
import { describe, expect, test } from 'vitest'
import { code, shareSite, siteWith } from './support.js'

const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
const withBody = { before: (app) => app.register(body), options: { development: false } }

describe('a browser gets a plain page from a site with no 500.ejs', () => {
  const files = {
    'a.ejs': '',
    'a.ejs.js': code(`definePage({
      route: { bodyLimit: 10 },
      load() { throw Object.assign(new Error('No <b>entry</b>'), { statusCode: 403 }) },
      actions: { default() {} },
    })`),
  }
  const getApp = shareSite(files, withBody)

  test.each([
    [400, { method: 'POST', headers: { 'content-type': 'application/json' }, payload: '{' }, 'JSON'],
    [403, {}, 'No &lt;b&gt;entry&lt;/b&gt;'],
    [405, { method: 'PUT' }, 'does not take PUT'],
    [413, { method: 'POST', headers: FORM, payload: 'a=far+too+long' }, '413'],
  ])('for a %i', async (statusCode, request, text) => {
    const app = await getApp()
    const ask = (accept) => app.inject({ url: '/a', ...request, headers: { ...request.headers, accept } })
    const page = { statusCode, headers: { 'content-type': 'text/html; charset=utf-8', vary: 'Accept' } }
    expect(await ask('text/html')).toMatchObject({ ...page, body: expect.stringContaining(text) })
    expect((await ask('*/*')).json().statusCode).toBe(statusCode)
  })
})

const failing = code(`definePage({
  load: ({ query }) => query.missing ? notFound() : query.broken ? null.x : {},
  actions: { default: ({ fail }) => fail('No.') },
})`)
const getFailingApp = shareSite({ 'a.ejs': '', 'a.ejs.js': failing, '404.ejs': '', '500.ejs': '' }, withBody)

test.each([
  ['text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', 'html'],
  ['*/*', 'html'],
  ['', 'html'],
  ['TEXT/HTML; charset=utf-8', 'html'],
  ['application/json, text/html', 'html'],
  ['application/json;q=0', 'html'],
  ['application/json;q=0.1, */*', 'html'],
  ['text/vnd.turbo-stream.html, text/html, application/xhtml+xml', 'html'],
  ['application/json, text/plain, */*', 'json'],
  ['application/problem+json', 'json'],
  ['text/html;q=0', 'json'],
  ['text/html ; Q=0.0, */*', 'json'],
  ['text/html;q=0.5, application/json', 'json'],
])('Accept: %s gets %s for a 404, a 422 and a 500', async (accept, format) => {
  const app = await getFailingApp()
  for (const request of [{ url: '/a?missing=1' }, { url: '/a', method: 'POST' }, { url: '/a?broken=1' }]) {
    const { headers } = await app.inject({ ...request, headers: { accept } })
    expect(headers).toMatchObject({ 'content-type': expect.stringContaining(format), vary: 'Accept' })
  }
})

test('Vary keeps what the app has named, and a page that depends on nothing has none', async () => {
  const files = {
    'a.ejs': '',
    'b.ejs.js': code("() => json({}, { headers: { vary: 'Cookie' } })"),
    'c.ejs.js': code('() => null.x'),
  }
  const before = (app) =>
    void app.addHook('onRequest', async ({ url }, reply) => void (url !== '/a' && reply.header('vary', 'Origin')))
  const app = await siteWith(files, { before })
  const varies = await Promise.all(['/a', '/b', '/c'].map(async (url) => (await app.inject(url)).headers.vary))
  expect(varies).toEqual([undefined, 'Origin, Cookie', 'Origin, Accept'])
})

describe('a redirect under htmx', () => {
  const REDIRECTS = [
    'redirect(request.query.to)',
    'reply.redirect(request.query.to)',
    'new Response("Moved", { status: 302, headers: { location: request.query.to } })',
    'reply.send(new Response(null, { status: 307, headers: { location: request.query.to } }))',
  ]
  const htmx = { 'hx-request': 'true' }

  describe.each(REDIRECTS)('made with %s', (source) => {
    const files = {
      'guarded/_middleware.js': code(`(request, reply) => ${source}`),
      'guarded/index.ejs': '',
      'form.ejs': "<% fragment('box') %><% stop() %>",
      'form.ejs.js': code(`definePage({
        load: ({ request, reply }) => ${source},
        actions: {
          default: action(({ request, reply }) => ${source}, { fragment: 'box' }),
          whole: ({ request, reply }) => ${source},
        },
      })`),
    }
    const getApp = shareSite(files, withBody)

    test.each([
      ['GET', '/guarded'],
      ['DELETE', '/guarded'],
      ['POST', '/form'],
    ])('moves the window for %s %s, unless it is for a whole page', async (method, path) => {
      const app = await getApp()
      const ask = (headers, to = '/login') => app.inject({ method, url: path, query: { to }, headers })

      const moved = await ask(htmx)
      expect([moved.statusCode, moved.headers['hx-redirect'], moved.headers.location]).toEqual([
        204,
        '/login',
        undefined,
      ])
      for (const headers of [
        {},
        { ...htmx, 'hx-boosted': 'true' },
        { ...htmx, 'hx-history-restore-request': 'true' },
      ]) {
        expect((await ask(headers)).headers).toMatchObject({
          location: '/login',
          vary: expect.stringContaining('HX-Request'),
        })
      }
      for (const to of ['javascript:alert(1)', 'JavaScript:alert(1)', 'data:text/html,x']) {
        const { statusCode, headers } = await ask(htmx, to)
        expect([statusCode, headers['hx-redirect'], headers.location]).toEqual([500, undefined, undefined])
      }
      expect((await ask(htmx, 'java\tscript:alert(1)')).headers['hx-redirect'] ?? '%09').toContain('%09')
    })

    test('is left for htmx to follow when it comes from load, or from an action with no fragment', async () => {
      const app = await getApp()
      for (const request of [{}, { method: 'POST', payload: { _action: 'whole' } }]) {
        expect((await app.inject({ url: '/form?to=/b', headers: htmx, ...request })).headers.location).toBe('/b')
      }
    })
  })
})

test('redirect() refuses code, and takes the schemes of other apps', () => {
  expect(() => redirect('javascript:alert(1)')).toThrow('cannot lead to a "javascript:" URL')
  expect(redirect('com.example.app://done').headers.get('location')).toBe('com.example.app://done')
})

test('a link with half an emoji has U+FFFD in its place', async () => {
  const app = await siteWith({ '[name].ejs': '' })
  expect(app.pages.url('[name]', { name: 'a\ud83d', q: '\ude00' })).toBe('/a%EF%BF%BD?q=%EF%BF%BD')
})

test.each([
  ['an endpoint', { 'a.ejs.js': code('async function* () { yield "a" }') }],
  ['an endpoint that does not wait', { 'a.ejs.js': code('function* () { yield "a" }') }],
  ['the code of a template', { 'a.ejs': '', 'a.ejs.js': code('async function* () { yield "a" }') }],
])('a generator as %s is an error that names it', async (_, files) => {
  const response = await (await siteWith(files)).inject({ url: '/a', headers: { accept: 'application/json' } })
  expect(response.json()).toMatchObject({
    statusCode: 500,
    message: expect.stringMatching(/a\.ejs\.js returned a generator/),
  })
})

test('a Response that is returned twice is an error that says so', async () => {
  const app = await siteWith({ 'a.ejs.js': "const once = new Response('hi')\nexport default () => once" })
  expect((await app.inject('/a')).body).toBe('hi')
  expect((await app.inject('/a')).json().message).toContain('Make a new one each time')
})
