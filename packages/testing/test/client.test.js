import { ServerResponse } from 'node:http'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import Fastify from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { createClient } from '../src/index.ts'
import { appWith, expectError, requestOf } from './support.js'

/** Any URL under `/set` answers with the status, location and cookies in its query. */
const scripted = () =>
  appWith((app) =>
    app.all('/set*', ({ query: { status = 200, location, cookie } }, reply) =>
      reply
        .code(Number(status))
        .headers({ ...(location && { location }), ...(cookie && { 'set-cookie': cookie }) })
        .send(),
    ),
  )
const set = (query, path = '/set') => `${path}?${new URLSearchParams(query)}`
const cookiesAt = async (client, url = '/') => (await requestOf(client.get(url))).headers.cookie

describe('redirects', () => {
  test.each([301, 302, 303])('%i turns a post into a GET with no trace of its body', async (status) => {
    const page = await createClient(scripted()).post(set({ status, location: 'next?a=1#part' }), { a: 1 })
    const { method, headers } = await requestOf(page)
    expect([page.url, method]).toEqual(['/next?a=1', 'GET'])
    expect(Object.keys(headers).filter((name) => /^(content-|origin)/.test(name))).toEqual([])
  })

  test.each([307, 308])('%i repeats the post, with its files', async (status) => {
    const page = createClient(scripted()).post(set({ status, location: '/next' }), { a: new File(['text'], 'a.txt') })
    expect(await requestOf(page)).toMatchObject({ method: 'POST', body: expect.stringContaining('\r\ntext\r\n') })
  })

  test.each([
    'https://other.example/',
    '//other.example',
    'https://localhost/',
    'http://localhost:81',
    'mailto:a@b',
    'http://[',
  ])('one to %s is returned', async (location) => {
    const page = await createClient(scripted()).get(set({ status: 302, location }))
    expect([page.status, page.headers.location]).toEqual([302, location])
  })

  test('a Location is followed only with a status that redirects, and such a status only with a Location', async () => {
    const client = createClient(scripted())
    for (const query of [{ status: 201, location: '/a' }, { status: 304, location: '/a' }, { status: 302 }]) {
      expect((await client.get(set(query))).status).toBe(query.status)
    }
  })

  test('twenty are followed, and more are an error that shows the way', async () => {
    const app = appWith((app) =>
      app.get('/:n', ({ params: { n } }, reply) => (n > 0 ? reply.redirect(`/${n - 1}`) : 'end')),
    )
    expect((await createClient(app).get('/20')).url).toBe('/0')
    await expectError(createClient(app).get('/21'), 'REDIRECTS', '/21, /20')
  })

  test('the option origin makes absolute URLs and domain cookies those of the app', async () => {
    const client = createClient(scripted(), { origin: 'https://www.shop.example' })
    const cookie = 'a=1; Domain=shop.example; Secure'
    const { headers } = await requestOf(
      client.get(set({ status: 303, location: 'https://www.shop.example/a', cookie })),
    )
    expect(headers).toMatchObject({ host: 'www.shop.example', cookie: 'a=1', 'x-forwarded-proto': 'https' })
    await expectError(client.get('http://localhost/'), 'ORIGIN', '"origin"')
  })
})

describe('cookies', () => {
  test('one that a redirect sets replaces the old one at once, and belongs to its client alone', async () => {
    const app = scripted()
    const client = createClient(app)
    await client.get(set({ cookie: 'a=old' }))
    expect(await cookiesAt(client, set({ status: 302, location: '/', cookie: 'a=new' }))).toBe('a=new')
    expect(await cookiesAt(createClient(app))).toBeUndefined()
  })

  test('the default path is that of the response that set it, not that of its redirect', async () => {
    const app = appWith((app) => app.get('/one/a', (_, reply) => reply.header('set-cookie', 'a=1').redirect('/two/a')))
    const client = createClient(app)
    expect([await cookiesAt(client, '/one/a'), await cookiesAt(client, '/one/b')]).toEqual([undefined, 'a=1'])
  })

  test.each([
    ['a=1; Secure; HttpOnly; SameSite=Strict', 'a=1'],
    ['__Host-a=1; Secure; Path=/', '__Host-a=1'],
    ['a="x%20y=="; Domain=localhost', 'a="x%20y=="'],
    ['__Host-a=1; Path=/', undefined],
    ['a=1; SameSite=None', undefined],
    ['a=1; Domain=other.example', undefined],
    ['a=1; Path=/admin', undefined],
    [`a=${'x'.repeat(4096)}`, undefined],
  ])('case %# is kept or dropped as by a browser on localhost', async (cookie, expected) => {
    const client = createClient(scripted())
    await client.get(set({ cookie }))
    expect(await cookiesAt(client)).toBe(expected)
  })

  test.each(['Max-Age=0', 'Max-Age=-1', 'Expires=Thu, 01 Jan 1970 00:00:00 GMT'])('%s removes one', async (end) => {
    const client = createClient(scripted())
    await client.get(
      set([
        ['cookie', 'a=1'],
        ['cookie', 'b=2; Expires=Fri, 01 Jan 2100 00:00:00 GMT'],
      ]),
    )
    await client.get(set({ cookie: `a=; ${end}` }))
    expect(await cookiesAt(client)).toBe('b=2')
  })

  test('Max-Age counts from when it was set, however often it is sent', async () => {
    vi.useFakeTimers({ toFake: ['Date'] })
    onTestFinished(() => vi.useRealTimers())
    const client = createClient(scripted())
    await client.get(set({ cookie: 'a=1; Max-Age=60' }))
    for (const expected of ['a=1', undefined]) {
      vi.setSystemTime(Date.now() + 40_000)
      expect(await cookiesAt(client)).toBe(expected)
    }
  })
})

test("a request's headers replace the client's and the browser's, and last through its redirects", async () => {
  const client = createClient(scripted(), { headers: { 'Accept-Language': 'de', 'x-a': 'client', cookie: 'mine=1' } })
  const url = set({ status: 302, location: '/', cookie: 'a=1' })
  const { headers } = await requestOf(client.get(url, { headers: { 'X-A': 'request', Accept: undefined } }))
  expect(headers).toMatchObject({
    'accept-language': 'de',
    'x-a': 'request',
    cookie: 'mine=1; a=1',
    'sec-fetch-site': 'none',
  })
  expect(headers.accept).toBeUndefined()
  expect((await requestOf(client.get('/'))).headers).toMatchObject({
    'x-a': 'client',
    accept: expect.stringMatching(/^text\/html/),
  })
})

test('post() sends nested values and lists under the names that a form has', async () => {
  const { body } = await requestOf(
    createClient(appWith()).post('/', { rows: [{ n: 1 }], tags: ['a', 'b'], no: undefined }),
  )
  expect(decodeURIComponent(body)).toBe('rows[0][n]=1&tags=a&tags=b')
})

test.each(['gzip', 'deflate', 'br'])('reads what @fastify/compress sends as %s', async (encoding) => {
  const app = Fastify()
  onTestFinished(() => app.close())
  await app.register(compress, { threshold: 0, encodings: [encoding] })
  app.get('/', () => 'Grüße')
  const page = await createClient(app).get('/')
  expect([page.headers['content-encoding'], page.html]).toEqual([encoding, 'Grüße'])
})

test('undoes several codings, keeps binary data whole, and reports a wrong coding', async () => {
  const bytes = Buffer.from([0, 255, 128])
  const app = appWith((app) =>
    app.get('/:coding', ({ params }, reply) =>
      reply.header('content-encoding', params.coding).send(brotliCompressSync(gzipSync(bytes))),
    ),
  )
  expect((await createClient(app).get('/gzip, br')).bytes).toEqual(bytes)
  await expectError(createClient(app).get('/gzip'), 'ENCODING', '/gzip')
})

test('wrong arguments are errors that say what is taken', async () => {
  expect(() => createClient(async () => {})).toThrow('Fastify().register(plugin)')
  expect(() => createClient(appWith(), { origin: 'shop.example' })).toThrow('https://shop.example')
  await expectError(createClient(appWith()).get('/', { 'accept-language': 'de' }), 'USAGE', 'Its options are: headers')
  await expectError(createClient(appWith()).post('/', new FormData()), 'USAGE', 'an object by name')
})

test('an empty Location is no redirect, and several are an error, as in Chromium', async () => {
  const app = appWith((app) => {
    app.get('/empty', (_, reply) => reply.code(302).header('location', '').send())
    app.get('/two', (_, reply) => reply.code(302).header('location', ['/a', '/b']).send())
  })
  expect((await createClient(app).get('/empty')).status).toBe(302)
  await expectError(createClient(app).get('/two'), 'REDIRECTS', 'several Location headers')
})

test.each([0, '3s', Number.POSITIVE_INFINITY])('the streamTimeout %j is refused', (streamTimeout) => {
  expect(() => createClient(appWith(), { streamTimeout })).toThrow('"streamTimeout"')
})

test('an app with @fastify/express in a child scope still answers', async () => {
  const app = appWith((app) =>
    app.register(async (scope) => {
      await scope.register(fastifyPlugin(async () => {}, { name: '@fastify/express' }))
      scope.addHook('onRequest', async (_, { raw }) => void Object.setPrototypeOf(raw, ServerResponse.prototype))
      scope.get('/child', () => 'child')
    }),
  )
  expect((await createClient(app).get('/child')).status).toBe(200)
})

test('an app whose responses get the prototype of Express still answers', async () => {
  const app = appWith((app) => {
    app.register(async () => app.decorate('express', {}))
    app.addHook('onRequest', async (_, { raw }) => void Object.setPrototypeOf(raw, ServerResponse.prototype))
  })
  expect((await createClient(app).get('/')).status).toBe(200)
})
