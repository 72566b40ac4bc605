import { Readable } from 'node:stream'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { memoryStore } from '../src/index.ts'
import { appWith, browserWith, intercepted, secret } from './support/app.js'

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

  test("the app's own Cache-Control stays", async () => {
    const browser = await browserWith({}, routes)
    await browser.ask((session) => session.login(7))
    const { headers } = await send(browser, sender, { ...HTML, 'cache-control': 'max-age=5' }, 'read')
    expect(headers['cache-control']).toBe('max-age=5')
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
