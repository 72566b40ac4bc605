import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { sign } from '@fastify/cookie'
import session, { expressStore, memoryStore, postgresStore, redisStore, sqliteStore } from '@pagewright/session'
import expressSession from 'express-session'

const secret = 'a secret for tests, 32 bytes or more'
const write = (session) => session.set('a', 1)
const withGetter = (object, name, get) => Object.defineProperty(object, name, { get, enumerable: true })

/** Logs in, calls `sabotage`, and then makes a request that runs `handle(session, app)`. */
async function afterLogin(app, options, sabotage, handle) {
  await app.register(session, { secret, ...options })
  app.get('/login', async (request) => {
    request.session.set('cart', {})
    await request.session.login(7)
    return 'ok'
  })
  app.get('/', async (request) => {
    const result = await handle(request.session, app)
    return result instanceof Readable ? result : 'ok'
  })
  return async () => {
    const [{ value }] = (await app.inject('/login')).cookies
    sabotage()
    return (await app.inject({ url: '/', cookies: { session: value } })).statusCode
  }
}

/** `target`, and a function after which its `method` is `fail`. */
function breakable(target, method, fail) {
  const working = target[method].bind(target)
  let current = working
  target[method] = (...args) => current(...args)
  return [target, () => (current = fail)]
}

function inStore(name, method, handle, options) {
  return {
    name: `a store's ${method}(), ${name}`,
    expected: 503,
    setup(app, fail) {
      const [store, sabotage] = breakable(memoryStore(), method, fail)
      return afterLogin(app, { store, ...options }, sabotage, handle)
    },
  }
}

function inExpressStore(method, handle) {
  const place = (how, wrap) => ({
    name: `an express-session store's ${method}(), ${how}`,
    expected: 503,
    setup(app, fail) {
      const [store, sabotage] = breakable(new expressSession.MemoryStore(), method, wrap(fail))
      return afterLogin(app, { store: expressStore(store) }, sabotage, handle)
    },
  })
  const callBackTwice =
    (fail) =>
    async (...args) => {
      const done = args.at(-1)
      const error = await (async () => fail())().catch((thrown) => thrown || 'down')
      done(error)
      done(error)
    }
  return [place('itself', (fail) => fail), place('through its callback', callBackTwice)]
}

function inClient(name, makeStore, expected = 503) {
  return {
    name,
    expected,
    async setup(app, fail) {
      await app.register(session, { secret, store: makeStore(fail) })
      app.get('/', (request) => write(request.session) ?? 'ok')
      return { url: '/' }
    },
  }
}

function inHandler(name, handle) {
  return {
    name,
    setup: (app, fail) =>
      afterLogin(
        app,
        { store: memoryStore() },
        () => {},
        (session) => handle(session, fail, app),
      ),
  }
}

/** A request with the cookie of express-session. `change` gives the options of `from` that fail. */
function whileMoving(name, expected, change) {
  return {
    name,
    expected,
    async setup(app, fail) {
      const store = new expressSession.MemoryStore()
      store.set('id', { userId: 7 })
      const from = { plugin: 'express-session', secret, store, ...change(fail, store) }
      await app.register(session, { secret, store: memoryStore(), from })
      app.get('/', () => 'ok')
      const cookies = { 'connect.sid': `s:${sign('id', secret)}` }
      return async () => (await app.inject({ url: '/', cookies })).statusCode
    },
  }
}

/** For a place whose result is never awaited, so that it can only throw. */
const throwing = (fail) => () => {
  fail().catch(() => {})
  throw new Error('down')
}

export default [
  inStore('for a request', 'read', () => {}),
  inStore('for a change', 'update', write),
  inStore('for a login that is not awaited', 'update', (session) => void session.login(7)),
  inStore('for a regenerate() that is not awaited', 'update', (session) => void session.regenerate()),
  inStore('for a save() that is not awaited', 'update', (session) => write(session) ?? void session.save()),
  inStore('after the timeout', 'update', write, { timeout: 1 }),
  inStore('for a new session', 'create', (session) => session.destroy().then(() => write(session))),
  inStore('for a logout that is not awaited', 'delete', (session) => void session.destroy()),
  inStore('for a login as another user', 'delete', (session) => session.login(8)),
  inStore('for revoke()', 'delete', (session, app) => app.sessions.revoke(session.id)),
  inStore('for revokeUser()', 'delete', (_session, app) => app.sessions.revokeUser(7)),
  inStore('for listUser()', 'list', (_session, app) => app.sessions.listUser(7)),
  inStore('for cleanup()', 'deleteExpired', (_session, app) => app.sessions.cleanup()),
  {
    name: "a store's setup()",
    expected: 'error',
    setup: (app, fail) => void app.register(session, { secret, store: { ...memoryStore(), setup: fail } }),
  },
  {
    name: "a store's deleteExpired(), on the timer",
    expected: 'ok',
    setup(app, fail) {
      let store
      const called = new Promise((resolve) => {
        store = { ...memoryStore(), deleteExpired: () => resolve() ?? fail() }
      })
      app.register(session, { secret, store, cleanupInterval: 1 })
      return () => called
    },
  },
  {
    name: 'a getter of the record that a store gives',
    expected: 503,
    setup(app, fail) {
      const memory = memoryStore()
      const read = async (key) => withGetter({ ...memory.read(key) }, 'fields', throwing(fail))
      return afterLogin(app, { store: { ...memory, read } }, () => {}, write)
    },
  },
  ...inExpressStore('get', () => {}),
  ...inExpressStore('set', write),
  ...inExpressStore('destroy', (session) => session.destroy()),
  ...inExpressStore('all', (_session, app) => app.sessions.listUser(7)),
  inClient('an ioredis client', (fail) => redisStore({ hgetall: fail, eval: fail })),
  inClient('a redis client', (fail) => redisStore({ hGetAll: fail, eval: fail })),
  inClient('a pool, at boot', (fail) => postgresStore({ query: fail }), 'error'),
  inClient('a pool, for a request', (fail) => ({ ...postgresStore({ query: fail }), setup: undefined })),
  inClient('an SQLite statement', (fail) =>
    sqliteStore({ exec() {}, prepare: () => ({ all: () => [], run: throwing(fail) }) }),
  ),
  inHandler('a getter in a value that is set', (session, fail) => session.set('a', withGetter({}, 'b', fail))),
  inHandler('a getter put inside a stored value', (session, fail) => void withGetter(session.cart, 'b', fail)),
  inHandler('a getter in a flash message', (session, fail) => session.flash('notice', withGetter({}, 'b', fail))),
  inHandler('a value that is not awaited', (session, fail) => session.set('a', fail())),
  inHandler('several values that are not awaited', (session, fail) => session.set('a', [fail(), { b: fail() }])),
  inHandler('a user id that is not awaited', (session, fail) => session.login(fail())),
  inHandler('a key that is not awaited', (session, fail) => session.get(fail())),
  inHandler('a flash type that is not awaited', (session, fail) => session.flash(fail())),
  inHandler('options of login() that are not awaited', (session, fail) => session.login(7, fail())),
  inHandler('a remember that is not awaited', (session, fail) => session.login(7, { remember: fail() })),
  whileMoving('from.userId', 500, (userId) => ({ userId })),
  whileMoving("the old store's get()", 503, (get, store) => ({ store: Object.assign(store, { get }) })),
  whileMoving("the old store's destroy()", 200, (destroy, store) => ({ store: Object.assign(store, { destroy }) })),
  inHandler('a duration that is not awaited', (session, fail) => session.setMaxAge(fail())),
  inHandler('a session id that is not awaited', (_session, fail, app) => app.sessions.revoke(fail())),
  {
    name: 'a stream that waits for the store',
    setup(app, fail) {
      const [store, sabotage] = breakable(memoryStore(), 'update', () => sleep(25, true))
      const construct = (done) => (async () => fail())().catch((cause) => done(new Error('down', { cause })))
      return afterLogin(app, { store }, sabotage, (session) => write(session) ?? new Readable({ construct, read() {} }))
    },
  },
  {
    name: 'the destroy() of a stream that will not be sent',
    expected: 503,
    setup(app, fail) {
      const [store, sabotage] = breakable(memoryStore(), 'update', () => Promise.reject(new Error('down')))
      const stream = Object.assign(Readable.from(['a']), { destroy: fail })
      return afterLogin(app, { store }, sabotage, (session) => write(session) ?? stream)
    },
  },
]
