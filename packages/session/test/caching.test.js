import { Readable } from 'node:stream'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { memoryStore } from '../src/index.ts'
import { appWith, browserWith, intercepted, loggingTo, secret } from './support/app.js'

afterEach(() => vi.useRealTimers())

/** Each way in which headers reach a response. */
const SENDERS = {
  reply: (reply, headers) => reply.headers(headers).send('ok'),
  'raw response': (reply, headers) => {
    for (const [name, value] of Object.entries(headers)) reply.raw.setHeader(name, value)
    return reply.send('ok')
  },
  stream: (reply, headers) => reply.headers(headers).send(Readable.from(['ok'])),
  Response: (reply, headers) => reply.send(new Response('ok', { headers })),
  'later hook': (reply, headers) => Object.assign(reply, { lateHeaders: headers }).send('ok'),
  redirect: (reply, headers) => reply.headers(headers).redirect('/', 301),
  304: (reply, headers) => reply.headers(headers).code(304).send(),
}

function routes(app) {
  app.addHook('onSend', async (_request, reply) => void reply.headers(reply.lateHeaders ?? {}))
  app.get('/send', (request, reply) => {
    const { sender, headers, use } = JSON.parse(request.query.plan)
    if (use === 'read') request.session.get('a')
    if (use === 'show') request.session.get('userId')
    if (use === 'write') request.session.set('a', Math.random())
    return SENDERS[sender](reply, headers)
  })
  app.get('/apart', { config: { session: false } }, ({ session }, reply) =>
    reply.type('text/html').send(`${session.userId}`),
  )
}

const send = (browser, sender, headers, use) =>
  browser.fetch('/send', { query: { plan: JSON.stringify({ sender, headers, use }) } })

const FUTURE = 'Fri, 01 Jan 2100 00:00:00 GMT'
const PUBLIC = [
  [{ 'cache-control': 'public, max-age=60' }, 'private, max-age=60'],
  [{ 'cache-control': 'Public,S-MaxAge=60' }, 'private'],
  [{ 'cache-control': 'max-age=60, private="a, b"' }, 'private, max-age=60'],
  [{ expires: FUTURE }, 'private'],
  [{ 'cdn-cache-control': 'max-age=60', 'cache-control': 'no-store' }, 'no-store'],
  [{ 'surrogate-control': 'max-age=60' }, 'private'],
  [{ 'akamai-cache-control': 'max-age=60' }, 'private'],
  [{ 'edge-control': '!no-store, cache-maxage=1h' }, 'private'],
  [{ 'x-accel-expires': '60' }, 'private'],
]
const HTML = { 'content-type': 'text/html' }

describe.each(Object.keys(SENDERS))('with headers by way of a %s', (sender) => {
  async function expectRenewalToWait(browser) {
    for (const [headers] of PUBLIC) {
      const response = await send(browser, sender, { ...headers, 'set-cookie': 'theme=dark' })
      expect(response.headers).toMatchObject(headers)
      expect(response.cookies.map(({ name }) => name)).toEqual(['theme'])
    }
    const { cookies, headers } = await send(browser, sender, { 'cache-control': 'no-cache' })
    expect([cookies.length, headers['cache-control']]).toEqual([1, 'private, no-cache'])
  }

  test('a renewal waits for a response that is not public', async () => {
    const browser = await browserWith({ idleTimeout: '10m' }, routes)
    await browser.ask((session) => session.login(7))
    vi.setSystemTime(Date.now() + 5 * 60_000)
    await expectRenewalToWait(browser)
  })

  test.each([undefined, memoryStore()])('so does a new secret (%#)', async (store) => {
    const browser = await browserWith({ store })
    await browser.ask((session) => session.login(7))
    browser.app = await appWith({ store, secret: ['n'.repeat(32), secret] }, routes)
    await expectRenewalToWait(browser)
  })

  test.each([true, false])('one that must set the cookie is private, with cacheControl %s', async (cacheControl) => {
    const browser = await browserWith({ cacheControl }, routes)
    for (const [given, expected] of PUBLIC) {
      const { cookies, headers } = await send(browser, sender, given, 'write')
      expect([cookies.length, headers['cache-control']]).toEqual([1, expected])
      expect(headers['cdn-cache-control'] ?? headers['surrogate-control']).toBeUndefined()
    }
  })

  test.each([true, false])('one that showed the session is private, with cacheControl %s', async (cacheControl) => {
    const lines = []
    const browser = await browserWith({ cacheControl }, routes, loggingTo(lines))
    await browser.ask((session) => session.login(7))
    for (const [given, expected] of [...PUBLIC, [{ 'cache-control': 'no-cache' }, 'private, no-cache']]) {
      const { headers } = await send(browser, sender, given, 'show')
      expect(headers['cache-control']).toBe(expected)
      expect(Object.keys(given).filter((name) => name !== 'cache-control' && name in headers)).toEqual([])
    }
    expect(lines.map(({ msg }) => msg)).toEqual([expect.stringContaining('The route /send asked for a public')])
  })

  test('a page that showed a login is no-store in place of public', async () => {
    const browser = await browserWith({}, routes)
    await browser.ask((session) => session.login(7))
    const cachingFor = async (value) =>
      (await send(browser, sender, { ...HTML, 'cache-control': value }, 'show')).headers['cache-control']
    expect(await cachingFor('public, max-age=60')).toBe('no-store')
    expect(await cachingFor('private, max-age=60')).toBe('private, max-age=60')
  })

  test('one that found nothing in the session stays public, for requests with the same cookies', async () => {
    const given = { 'cache-control': 'public, max-age=60', vary: 'Accept' }
    const browser = await browserWith({}, routes)
    expect((await send(browser, sender, given, 'show')).headers).toMatchObject({ ...given, vary: 'Accept, Cookie' })
    await browser.ask((session) => session.login(7))
    expect((await send(browser, sender, given)).headers).toMatchObject(given)
  })

  test("the app's own Cache-Control stays", async () => {
    const browser = await browserWith({}, routes)
    await browser.ask((session) => session.login(7))
    const { headers } = await send(browser, sender, { ...HTML, 'cache-control': 'max-age=5' }, 'read')
    expect(headers['cache-control']).toBe('max-age=5')
  })
})

describe('a public response', () => {
  const SHARED = { 'cache-control': 'public, max-age=60' }

  test.each([
    ['a property', (session) => session.cart],
    ['has()', (session) => session.has('cart')],
    ['in', (session) => 'cart' in session],
    ['all()', (session) => session.all()],
    ['its keys', (session) => Object.keys(session)],
    ['its id', (session) => session.id],
    ['a flash, before it asked to be public', (session) => session.flash()],
  ])('is private once it has read the session by %s', async (_name, read) => {
    const browser = await browserWith({ store: memoryStore() })
    await browser.ask((session) => session.set('cart', []) ?? session.flash('notice', 'Saved'))
    const { headers } = await browser.run((session, reply) => void [read(session), reply.headers(SHARED)])
    expect([headers['cache-control'], headers.vary]).toEqual(['private, max-age=60', 'Cookie'])
  })

  test.each([undefined, memoryStore()])('leaves a flash for the next page (%#)', async (store) => {
    const browser = await browserWith({ store })
    await browser.ask((session) => session.flash('notice', 'Saved'))
    const { headers, result } = await browser.run((session, reply) => void reply.headers(SHARED) ?? session.flash())
    expect([headers['cache-control'], headers.vary, result]).toEqual([SHARED['cache-control'], undefined, {}])
    expect(await browser.ask((session) => session.flash('notice'))).toEqual(['Saved'])
  })

  test.each([
    ['an object', [{ 'Cache-Control': 'public, max-age=60', 'Set-Cookie': ['a=1', 'b=2'] }]],
    ['a flat list', ['Fine', ['Cache-Control', 'public, max-age=60', 'Set-Cookie', 'a=1', 'Set-Cookie', 'b=2']]],
    ['pairs', [undefined, Object.entries({ 'Cache-Control': 'public, max-age=60', 'Set-Cookie': ['a=1', 'b=2'] })]],
  ])('that is hijacked, with its headers as %s, is private for a visitor with a session', async (_name, args) => {
    const browser = await browserWith({}, (app) => {
      app.get(
        '/raw',
        ({ session }, reply) =>
          void reply
            .hijack()
            .raw.writeHead(200, ...args)
            .end(`${session.userId}`),
      )
    })
    await browser.ask((session) => session.login(7))
    const origin = await browser.app.listen({ host: '127.0.0.1', port: 0 })
    const response = await fetch(`${origin}/raw`, { headers: { cookie: `session=${browser.cookie}` } })
    expect(await response.text()).toBe('7')
    expect(response.headers.get('cache-control')).toBe('private, max-age=60')
    expect(response.headers.getSetCookie()).toEqual(['a=1', 'b=2'])
  })

  test('whose stream reads the session after the headers have left finds it empty', async () => {
    const lines = []
    const afterwards = []
    function extend(app) {
      app.get(
        '/late',
        { onResponse: async ({ session }) => void afterwards.push(session.userId) },
        (request, reply) => {
          async function* write() {
            yield 'user '
            await vi.waitUntil(() => reply.raw.headersSent)
            yield JSON.stringify([request.session.userId, request.session.all()])
            expect(() => request.session.set('visits', 1)).toThrow('looked empty')
          }
          return reply.headers(SHARED).send(Readable.from(write()))
        },
      )
    }
    const browser = await browserWith({}, extend, loggingTo(lines))
    await browser.ask((session) => session.login(7))
    expect((await browser.fetch('/late')).body).toBe('user [null,{}]')
    expect([afterwards, lines.map(({ msg }) => msg)]).toEqual([[7], [expect.stringContaining('looked empty')]])
  })
})

describe('where the app sets no Cache-Control', () => {
  const STARTS = {
    'no session': () => {},
    'a cart': (session) => session.set('cart', []),
    'login()': (session) => session.login(7),
    'the key user': (session) => session.set('user', { name: 'Ada' }),
  }

  test.each([
    ['no session', HTML, undefined, undefined],
    ['no session', HTML, 'read', 'private'],
    ['a cart', HTML, undefined, undefined],
    ['a cart', HTML, 'read', 'private'],
    ['login()', HTML, undefined, 'no-store'],
    ['login()', HTML, 'write', 'no-store'],
    ['login()', {}, undefined, undefined],
    ['login()', {}, 'read', 'private'],
    ['the key user', HTML, 'read', 'no-store'],
  ])('%s, %j and the use %s give %s', async (start, headers, use, expected) => {
    const browser = await browserWith({}, routes)
    await browser.ask(STARTS[start])
    for (const sender of ['reply', 'raw response', 'stream', 'Response']) {
      expect((await send(browser, sender, headers, use)).headers['cache-control']).toBe(expected)
    }
  })

  test.each([
    [{ 'sec-fetch-dest': 'document' }, 'no-store'],
    [{ 'sec-fetch-dest': 'iframe' }, 'no-store'],
    [{ accept: 'text/html,*/*;q=0.8' }, 'no-store'],
    [{ 'sec-fetch-dest': 'image', accept: 'image/*' }, 'private'],
    [{ 'sec-fetch-dest': 'empty', accept: '*/*' }, 'private'],
  ])('JSON for a login that is requested with %j is %s', async (headers, expected) => {
    const browser = await browserWith()
    await browser.ask((session) => session.login(7))
    expect((await browser.run(() => {}, { headers })).headers['cache-control']).toBe(expected)
  })

  test('the page that logs out is no-store too', async () => {
    const browser = await browserWith()
    await browser.ask((session) => session.login(7))
    const { headers } = await browser.run(async (session, reply) => {
      await session.destroy()
      reply.type('text/html').serializer(String)
    })
    expect(headers['cache-control']).toBe('no-store')
  })

  test('a route that opts out gets none, and neither does an app that turns it off', async () => {
    const browser = await browserWith({}, routes)
    await browser.ask((session) => session.login(7))
    expect((await browser.fetch('/apart')).headers['cache-control']).toBeUndefined()
    browser.app = await appWith({ cacheControl: false }, routes)
    expect((await send(browser, 'reply', HTML, 'read')).headers['cache-control']).toBeUndefined()
  })
})

test('the 503 of a failed write keeps nothing that would let it be cached', async () => {
  const store = intercepted(memoryStore(), () => Promise.reject(new Error('down')))
  const given = { 'cache-control': 'public', expires: FUTURE, 'cdn-cache-control': 'max-age=60' }
  const { statusCode, headers } = await send(await browserWith({ store }, routes), 'raw response', given, 'write')
  expect([statusCode, ...Object.keys(given).map((name) => headers[name])]).toEqual([
    503,
    'private',
    undefined,
    undefined,
  ])
})
