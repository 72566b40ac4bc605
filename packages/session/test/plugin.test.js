import { Readable } from 'node:stream'
import { setTimeout } from 'node:timers/promises'
import fastifyCookie from '@fastify/cookie'
import expressSession from 'express-session'
import Fastify from 'fastify'
import { afterEach, describe, expect, test, vi } from 'vitest'
import session, { memoryStore } from '../src/index.ts'
import { appWith, Browser, browserWith, intercepted, loggingTo, secret } from './support/app.js'

const write = (session) => session.set('a', 1)
const slowStore = () => intercepted(memoryStore(), () => setTimeout(5))
afterEach(() => vi.useRealTimers())

describe('boot', () => {
  test.each([
    [undefined, '"secret" is missing'],
    ['short', '"secret" has 5 bytes and needs at least 32'],
    [[], 'is an empty list'],
    [[secret, undefined], '"secret[1]" is missing'],
    [42, 'must be a string or a Buffer'],
  ])('the secret %j is refused, with a way to make one', async (given, reason) => {
    const error = await appWith({ secret: given }).catch((thrown) => thrown)
    expect(error.code).toBe('PW_SESSION_SECRET')
    expect(error.message).toContain(reason)
    expect(error.message).toContain('node -p "crypto.randomBytes(32)')
  })

  test.each([
    [{ idleTimout: '2h' }, '"idleTimout" does not exist'],
    [{ maxAge: '2 fortnights' }, '"maxAge" must be a duration'],
    [{ idleTimeout: 0 }, '"idleTimeout" must be a duration'],
    [{ timeout: '30d' }, 'to 24 days'],
    [{ store: new expressSession.MemoryStore() }, 'expressStore()'],
    [{ store: memoryStore }, 'is not a session store'],
    [{ cookie: { maxAge: 5 } }, 'beside "secret"'],
    [{ cookie: { name: 'a b' } }, '"cookie.name" must be'],
    [{ cookie: { domain: 'https://example.com' } }, '"cookie.domain" must be'],
    [{ cookie: { sameSite: 'none', secure: false } }, 'browsers would drop'],
    [{ cookie: { name: '__Host-id', path: '/app' } }, 'only the path "/"'],
    [{ cookie: { name: '__Host-Http-id', domain: 'example.com' } }, 'can have no domain'],
    [{ cookie: { name: '__Http-id', secure: false } }, '"cookie.secure" cannot be false'],
    [{ cookie: { name: '__http-id', httpOnly: false } }, '"cookie.httpOnly" cannot be false'],
    [{ cookie: { name: '__Host-Http-id', httpOnly: false } }, '"cookie.httpOnly" cannot be false'],
    [{ cacheControl: 'private' }, '"cacheControl" must be true or false'],
    [{ rolling: true }, 'Use "idleTimeout"'],
  ])('bad options %# are refused', async (options, reason) => {
    await expect(appWith(options)).rejects.toThrow(reason)
  })

  test.each(['2h', '2 Hours', ' 120min ', '7200000', 7_200_000])('%j is two hours', async (maxAge) => {
    const browser = await browserWith({ maxAge })
    expect((await browser.run(write)).cookies[0].maxAge).toBeCloseTo(7200, -1)
  })
})

describe('the cookie', () => {
  const attributesOf = async (options, request, fastifyOptions) => {
    const response = await (await browserWith(options, undefined, fastifyOptions)).run(write, request)
    return response.headers['set-cookie'].split('; ').slice(1)
  }

  test('is HttpOnly and SameSite=Lax by default', async () => {
    const lifetime = [expect.stringMatching(/^Max-Age=259\d{4}$/), expect.stringMatching(/^Expires=/)]
    expect((await attributesOf()).sort()).toEqual([lifetime[1], 'HttpOnly', lifetime[0], 'Path=/', 'SameSite=Lax'])
  })

  test.each([true, false])('is Secure behind an HTTPS proxy, with trustProxy %s', async (trustProxy) => {
    expect(await attributesOf({}, { headers: { 'x-forwarded-proto': 'https' } }, { trustProxy })).toContain('Secure')
  })

  test.each([{ secure: true }, { name: '__Host-id' }, { name: '__Http-id' }, { sameSite: 'none' }])(
    'is sent, as Secure, with %j though the request seems to be HTTP',
    async (cookie) => expect(await attributesOf({ cookie })).toContain('Secure'),
  )

  test('can end with the browser, until setMaxAge is called', async () => {
    const browser = await browserWith({ store: memoryStore(), cookie: { persistent: false } })
    expect((await browser.run(write)).headers['set-cookie']).not.toMatch(/Max-Age|Expires/)
    await browser.ask((session) => session.setMaxAge('1d'))
    expect((await browser.run((session) => session.regenerate())).cookies[0].maxAge).toBeCloseTo(86_400, -1)
  })

  test('does not open under another name', async () => {
    const [{ value }] = (await (await browserWith({ cookie: { name: 'other' } })).run(write)).cookies
    expect(await new Browser(await appWith(), value).data()).toEqual({})
  })

  test.each(['before', 'after'])("works beside the app's @fastify/cookie, registered %s", async (order) => {
    const app = Fastify()
    const plugins = [
      [fastifyCookie, { secret, parseOptions: { signed: true } }],
      [session, { secret }],
    ]
    for (const [plugin, options] of order === 'before' ? plugins : plugins.reverse()) app.register(plugin, options)
    app.get('/', (request, reply) => {
      request.session.count = (request.session.count ?? 0) + 1
      return reply.setCookie('theme', 'dark').send(request.session.all())
    })
    const browser = new Browser(app)
    expect((await browser.fetch('/')).cookies.map(({ name }) => name).sort()).toEqual(['session', 'theme'])
    expect((await browser.fetch('/')).json()).toEqual({ count: 2 })
  })

  test('leaves a cookie on the raw response in place', async () => {
    const { cookies } = await (await browserWith()).run((session, reply) => {
      reply.raw.setHeader('set-cookie', 'raw=1')
      write(session)
    })
    expect(cookies.map(({ name }) => name)).toEqual(['raw', 'session'])
  })
})

describe('what a request costs', () => {
  async function counted(options, extend) {
    const calls = []
    const store = intercepted(memoryStore(), (method) => calls.push(method))
    return { calls, browser: await browserWith({ store, ...options }, extend) }
  }

  test('no cookie, or a made-up one, costs no read', async () => {
    const { calls, browser } = await counted()
    await browser.data()
    await new Browser(browser.app, `i1.${'a'.repeat(44)}.${'a'.repeat(43)}`).data()
    expect(calls).toEqual([])
  })

  test('many cookies of one name cost ten reads at most', async () => {
    const { calls, browser } = await counted()
    const ended = []
    for (let count = 0; count < 15; count++) {
      await browser.ask(write)
      ended.push(`session=${browser.cookie}`)
      await browser.ask((session) => session.destroy())
    }
    calls.length = 0
    await browser.run(() => {}, { headers: { cookie: ended.join('; ') } })
    expect(calls).toEqual(Array(10).fill('read'))
  })

  test('reading costs a write only once in a tenth of the idle timeout', async () => {
    const { calls, browser } = await counted({ idleTimeout: '100m' })
    await browser.ask((session) => session.set('cart', []))
    for (let step = 0; step < 4; step++) {
      vi.setSystemTime(Date.now() + 4 * 60_000)
      await browser.data()
    }
    expect(calls).toEqual(['create', 'read', 'read', 'read', 'update', 'read'])
  })

  test('a route that opts out costs no read, and cannot write', async () => {
    const config = { session: false }
    const { calls, browser } = await counted({}, (app) => {
      app.get('/read', { config }, (request) => request.session.all())
      app.get('/write', { config }, (request) => write(request.session))
    })
    await browser.ask(write)
    expect((await browser.fetch('/read')).json()).toEqual({})
    expect((await browser.fetch('/write')).json().message).toContain('session: false')
    expect(calls).toEqual(['create'])
  })

  test.each([undefined, memoryStore()])(
    'with nothing to wait for, the response leaves within send()',
    async (store) => {
      const sent = []
      const browser = await browserWith({ store }, (app) => {
        app.get('/sync', (request, reply) => {
          request.session.count = sent.length
          sent.push(reply.send('ok').raw.headersSent)
        })
      })
      await browser.fetch('/sync')
      await browser.fetch('/sync')
      expect(sent).toEqual([true, true])
    },
  )
})

describe('while the store is being written', () => {
  test('an async handler that sends without returning the reply sends once', async () => {
    const lines = []
    const routes = (app) =>
      app.get('/forgetful', async (request, reply) => {
        write(request.session)
        reply.send('whole page')
      })
    const browser = await browserWith({ store: slowStore() }, routes, loggingTo(lines))
    expect((await browser.fetch('/forgetful')).body).toBe('whole page')
    expect([await browser.data(), lines]).toEqual([{ a: 1 }, []])
  })

  test('a guard that redirects without returning the reply still keeps the handler out', async () => {
    const handler = vi.fn(() => 'private')
    const preHandler = async (request, reply) => {
      request.session.flash('notice', 'Log in first')
      reply.redirect('/login')
    }
    const browser = await browserWith({ store: slowStore() }, (app) => app.get('/private', { preHandler }, handler))
    expect((await browser.fetch('/private')).statusCode).toBe(302)
    expect(handler).not.toHaveBeenCalled()
  })

  test('a later async onSend hook runs once', async () => {
    const hook = vi.fn(async (_request, _reply, payload) => setTimeout(5, payload))
    const browser = await browserWith({ store: slowStore() }, (app) => app.addHook('onSend', hook))
    expect((await browser.run(write)).body).toBe('{}')
    expect(hook).toHaveBeenCalledOnce()
  })

  test('a stream that fails meanwhile is an error, not a crash', async () => {
    const browser = await browserWith({ store: slowStore() }, (app) => {
      app.get('/file', (request) => write(request.session) ?? new Readable().destroy(new Error('no such file')))
    })
    expect((await browser.fetch('/file')).json()).toMatchObject({ statusCode: 500, message: 'no such file' })
  })

  test('a response that cannot be sent is an error, not a crash or a hang', async () => {
    const browser = await browserWith({ store: slowStore() }, (app) => {
      app.get('/bad', (request, reply) => {
        write(request.session)
        reply.redirect('/a\nb')
      })
    })
    const origin = await browser.app.listen({ host: '127.0.0.1', port: 0 })
    expect((await fetch(`${origin}/bad`, { redirect: 'manual' })).status).toBe(500)
  })
})

describe('a store that fails', () => {
  const faults = {
    rejects: () => Promise.reject(new Error('private detail')),
    throws: () => {
      throw new Error('private detail')
    },
    hangs: () => new Promise(() => {}),
  }

  async function failing(method, fault, extend, fastifyOptions) {
    const store = memoryStore()
    const working = store[method]
    let isBroken = false
    store[method] = (...args) => (isBroken ? fault() : working(...args))
    const browser = await browserWith({ store, timeout: 30 }, extend, fastifyOptions)
    await browser.ask((session) => session.set('before', true))
    isBroken = true
    return Object.assign(browser, { mend: () => (isBroken = false) })
  }

  describe.each(Object.entries(faults))('and %s', (_name, fault) => {
    test.each([
      ['read', write],
      ['update', write],
      ['update', (session) => session.login(7)],
      ['update', (session) => session.regenerate().catch(() => {})],
      ['delete', (session) => void session.destroy()],
    ])('in %s gives 503 and keeps the session (%#)', async (method, handler) => {
      const browser = await failing(method, fault)
      const response = await browser.run(handler)
      expect([response.statusCode, response.json().code, response.cookies]).toEqual([503, 'PW_SESSION_STORE', []])
      expect(response.body).not.toContain('private detail')
      browser.mend()
      expect(await browser.data()).toEqual({ before: true })
    })

    test("turns a redirect into the app's own error page", async () => {
      const browser = await failing('update', fault, (app) => {
        app.setErrorHandler(async (error, request) => setTimeout(5, `${error.code} ${request.session.before}`))
        app.get('/save', async (request, reply) => {
          write(request.session)
          reply.redirect('/thanks')
        })
      })
      const { statusCode, body, headers } = await browser.fetch('/save')
      expect([statusCode, body, headers.location]).toEqual([503, 'PW_SESSION_STORE true', undefined])
    })
  })

  test('has its own error logged as the cause', async () => {
    const lines = []
    await (await failing('read', faults.rejects, undefined, loggingTo(lines))).run(write)
    expect(lines.map(({ err }) => err.message)).toEqual([expect.stringContaining('private detail')])
  })

  test('closes the stream that will not be sent', async () => {
    const stream = Readable.from(['a'])
    const browser = await failing('update', faults.rejects, (app) => {
      app.get('/file', (request) => write(request.session) ?? stream)
    })
    expect([(await browser.fetch('/file')).statusCode, stream.destroyed]).toEqual([503, true])
  })
})

test('changes are saved when the handler then throws', async () => {
  const browser = await browserWith({ store: slowStore() })
  const { statusCode } = await browser.run((session) => write(session) ?? Promise.reject(new Error('oops')))
  expect([statusCode, await browser.data()]).toEqual([500, { a: 1 }])
})

test('a change after the response is warned of, unless save() follows', async () => {
  const lines = []
  const browser = await browserWith({ store: slowStore() }, undefined, loggingTo(lines))
  const late = await browser.ask((session) => write(session) ?? session)
  late.set('saved', true)
  await late.save()
  await setTimeout(5)
  expect([await browser.data(), lines]).toEqual([{ a: 1, saved: true }, []])
  late.set('lost', true)
  await vi.waitFor(() => expect(lines[0].msg).toContain('changed after the response'))
})

test('a hook that runs before the session is read cannot overwrite it', async () => {
  const app = Fastify()
  app.addHook('onRequest', async (request) => write(request.session))
  await app.register(session, { secret })
  app.get('/', () => 'ok')
  const browser = new Browser(app)
  await browser.fetch('/')
  expect((await browser.fetch('/')).json().message).toContain('Register the session plugin before')
})

test('expired sessions are cleaned up on a timer, which outlives a failure and stops with the app', async () => {
  const lines = []
  const deleteExpired = vi.fn(() => 0).mockRejectedValueOnce(new Error('down'))
  const app = await appWith(
    { store: { ...memoryStore(), deleteExpired }, cleanupInterval: 5 },
    undefined,
    loggingTo(lines),
  )
  await app.ready()
  await vi.waitFor(() => expect(deleteExpired.mock.calls.length).toBeGreaterThan(1))
  await app.close()
  deleteExpired.mockClear()
  await setTimeout(20)
  expect([deleteExpired.mock.calls.length, lines.length]).toEqual([0, 1])
})

test('the cleanup of a store that never says 0 ends', async () => {
  const app = await appWith({ store: { ...memoryStore(), deleteExpired: () => 1 } })
  expect(await app.sessions.cleanup()).toBe(10_000)
})

test("a user's many sessions are revoked a few at a time", async () => {
  let running = 0
  let most = 0
  const store = intercepted(memoryStore(), async (method) => {
    if (method !== 'delete') return
    most = Math.max(most, ++running)
    await setTimeout(1)
    running--
  })
  const app = await appWith({ store })
  for (let count = 0; count < 120; count++) await new Browser(app).ask((session) => session.login(7))
  expect([await app.sessions.revokeUser(7), most]).toEqual([120, 50])
})
