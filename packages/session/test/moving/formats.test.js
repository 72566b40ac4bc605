import { randomBytes, randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { Signer } from '@fastify/cookie'
import flash from '@fastify/flash'
import { Authenticator } from '@fastify/passport'
import { RedisStore } from 'connect-redis'
import expressSession from 'express-session'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { expressStore, memoryStore } from '../../src/index.ts'
import { browserWith, loggingTo } from '../support/app.js'
import { describeStores } from '../support/stores.js'
import { NEWEST, OLD_SECRET, PLUGINS, STORED_PLUGINS, startNew, startOld, Visitor } from './support.js'

const DATA = { userId: 7, cart: [{ sku: 'thé; "1"', $date: 3 }] }
const NEXT_SECRET = 'a later secret of the old plugin, 32 bytes'
const key = randomBytes(32)
const scope = { path: '/shop', domain: 'example.com', secure: false }

afterEach(() => vi.useRealTimers())

test.each([
  ...['@fastify/session', NEWEST].flatMap((plugin) => [
    [plugin, 'its defaults', {}],
    [plugin, 'a name, a prefix, a path and a domain', { cookieName: 'sid', cookiePrefix: 's:', cookie: scope }],
    [plugin, 'a rotated secret', { algorithm: 'sha512' }, { secret: [NEXT_SECRET, OLD_SECRET] }],
    [plugin, 'a signer', { secret: new Signer('short', 'sha384') }],
    [plugin, 'the name of our cookie', { cookieName: 'session' }],
    [plugin, 'ids of its own', { idGenerator: () => randomUUID() }, { idGenerator: undefined }],
  ]),
  ['express-session', 'its defaults', { secret: 'short', cookie: undefined }],
  ['express-session', 'a name, a path and a domain', { name: 'sid', cookie: scope }],
  ['express-session', 'a rotated secret', {}, { secret: [NEXT_SECRET, OLD_SECRET] }],
  ['express-session', 'the name of our cookie, and another scope', { name: 'session', cookie: scope }],
  ['@fastify/secure-session', 'a key, and no path', { cookie: undefined, expiry: undefined }],
  ['@fastify/secure-session', 'a rotated key', { key }, { key: [randomBytes(32), key.toString('base64')] }],
  ['@fastify/secure-session', 'a secret and a salt', { key: undefined, secret: OLD_SECRET, salt: 'sixteen letters!' }],
  ['@fastify/secure-session', 'a signed cookie', { cookieName: 'sid', cookie: { ...scope, signed: true } }],
])('a session of %s moves, with %s', { timeout: 30_000 }, async (plugin, _, options, later) => {
  const old = await startOld(plugin, options)
  const visitor = await new Visitor('https://www.example.com/shop/cart').put(old, DATA)
  const store = memoryStore()
  const app = await startNew({ store, from: { ...old.from, ...later } })

  expect(await visitor.data(app)).toEqual(DATA)
  expect(visitor.cookie).toMatch(/^session=i1\.[^;]*$/)
  expect(await app.sessions.listUser(7)).toMatchObject([{ data: DATA }])
  expect(await visitor.data(await startNew({ store }))).toEqual(DATA)
})

describeStores(['redis'], ({ client, prefix }) => {
  test.each(STORED_PLUGINS)('a session of %s moves within one connect-redis store', async (plugin) => {
    const store = new RedisStore({ client, prefix: `${prefix}${plugin}:` })
    // 11.2 asks for this method. Nothing in this test writes in parallel.
    store.compareAndSet = (id, _generation, session, done) => store.set(id, session, done)
    const old = await startOld(plugin, { store })
    const visitor = await new Visitor().put(old, DATA)
    const [id] = await store.ids()
    const app = await startNew({ store: expressStore(store), from: old.from })
    expect(await visitor.data(app)).toEqual(DATA)
    expect(await store.get(id)).toBeNull()
    expect(await app.sessions.listUser(7)).toHaveLength(1)
  })

  test('a session that express-session has only touched moves, although its stored expiry has passed', async () => {
    const old = await startOld('express-session', { store: new RedisStore({ client, prefix }), rolling: true })
    const visitor = await new Visitor().put(old, DATA)
    vi.setSystemTime(Date.now() + 3_000_000)
    await visitor.user(old)
    vi.setSystemTime(Date.now() + 3_000_000)
    expect(await visitor.data(await startNew({ store: memoryStore(), from: old.from }))).toEqual(DATA)
  })
})

describe('the old data', () => {
  function addPassport(app) {
    const passport = new Authenticator()
    passport.registerUserSerializer(async ({ name }) => name)
    passport.registerUserDeserializer(async (name) => ({ name }))
    return app.register(passport.initialize()).register(passport.secureSession())
  }

  async function move(data, { plugin = 'express-session', from, extend } = {}) {
    const old = await startOld(plugin)
    const visitor = await new Visitor().put(old, data)
    return { visitor, app: await startNew({ store: memoryStore(), from: { ...old.from, ...from } }, extend) }
  }

  test.each([
    [{ user: { id: 7, name: 'Ada' } }, {}],
    [{ passport: { user: 7 } }, { userId: 7 }],
    [{ passport: { user: { _id: '7', name: 'Ada' } } }, { userId: '7' }],
    [{ passport: { user: 7 }, userId: null }, {}],
  ])('%j belongs to its user, and gains %j', async (data, added) => {
    const { visitor, app } = await move(data)
    expect(await visitor.data(app)).toEqual({ ...data, ...added })
    expect(await app.sessions.revokeUser(7)).toBe(1)
  })

  test('userId finds the user anywhere else, and sets the key as login() does', async () => {
    const { visitor, app } = await move({ account: 'ada' }, { from: { userId: async (data) => data.account?.length } })
    expect(await visitor.data(app)).toEqual({ account: 'ada', userId: 3 })
    expect(await app.sessions.listUser(3)).toHaveLength(1)
  })

  test.each([(data) => data.user.id, (data) => data])(
    'a wrong userId, %s, is an error that loses nothing',
    async (userId) => {
      const { visitor, app } = await move({ cart: [] }, { from: { userId } })
      await expect(visitor.data(app)).rejects.toMatchObject({
        code: 'PW_SESSION_OPTION',
        message: expect.stringContaining('from.userId'),
      })
      expect(visitor.names).toEqual(['connect.sid'])
    },
  )

  test.each([
    ['express-session', { user: 'ada' }],
    [NEWEST, 'ada'],
    ['@fastify/secure-session', 'ada'],
  ])('@fastify/passport finds the user of a session of %s', async (plugin, stored) => {
    const { visitor, app } = await move({ passport: stored }, { plugin, extend: addPassport })
    expect(await visitor.ask(app, (_, reply) => reply.request.user)).toEqual({ name: 'ada' })
    expect(await app.sessions.listUser('ada')).toHaveLength(1)
  })

  test.each([
    ['logOut()', (_, { request }) => request.logOut(), {}],
    ['removing userId', (session) => session.delete('userId'), {}],
    ['logIn() of another user', (_, { request }) => request.logIn({ name: 'bob' }), { passport: 'bob' }],
  ])('%s ends both keys of a moved Passport login', async (_, handler, left) => {
    for (const from of [{}, { userId: (data) => data.passport?.user }]) {
      const { visitor, app } = await move({ passport: { user: 'ada' } }, { from, extend: addPassport })
      expect(await visitor.data(app)).toEqual({ passport: 'ada', userId: 'ada' })
      await visitor.ask(app, handler)
      expect(await visitor.data(app)).toEqual(left)
    }
  })

  test('messages of connect-flash become ours, although @fastify/passport brings @fastify/flash', async () => {
    const { visitor, app } = await move({ flash: { info: ['Hello'] } }, { extend: addPassport })
    expect(await visitor.ask(app, (session) => [session.all(), session.flash()])).toEqual([{}, { info: ['Hello'] }])
  })

  test("what Passport's logout leaves is no login", async () => {
    const { visitor, app } = await move({ passport: {}, theme: 'dark' })
    expect(await visitor.data(app)).toEqual({ theme: 'dark' })
  })

  test('messages of @fastify/flash become ours, unless the app still has that plugin', async () => {
    const addFlash = (app) => app.register(flash)
    const old = await startOld('@fastify/secure-session', {}, addFlash)
    const visitor = new Visitor()
    await visitor.ask(old, (_, request) => request.flash('notice', ['one', 'two']))
    const start = (extend) => startNew({ store: memoryStore(), from: old.from }, extend)

    expect(await visitor.copy().ask(await start(addFlash), (_, reply) => reply.flash('notice'))).toEqual(['one', 'two'])
    const app = await start()
    const read = (session) => [session.all(), session.flash()]
    expect(await visitor.ask(app, read)).toEqual([{}, { notice: ['one', 'two'] }])
    expect(await visitor.ask(app, read)).toEqual([{}, {}])
  })

  test('a date stays a date, and an instance of a class becomes its JSON', async () => {
    const data = { at: new Date(1e12), home: new URL('https://example.com/'), flash: 'not a list' }
    const { visitor, app } = await move(data, { plugin: '@fastify/session' })
    expect(await visitor.data(app)).toEqual({ ...data, home: 'https://example.com/' })
  })

  test('an empty session makes none of ours', async () => {
    const { visitor, app } = await move({})
    expect(await visitor.data(app)).toEqual({})
    expect(visitor.names).toEqual([])
  })

  test('a session that is too large for our cookie is logged, and waits for a store', async () => {
    const old = await startOld('@fastify/secure-session', { cookieName: 'old' })
    const data = { text: 'x'.repeat(2980) }
    const visitor = await new Visitor().put(old, data)
    const lines = []
    expect(await visitor.data(await startNew({ from: old.from }, undefined, loggingTo(lines)))).toEqual({})
    expect(lines).toMatchObject([{ err: { code: 'PW_SESSION_TOO_LARGE' } }])
    expect(await visitor.data(await startNew({ store: memoryStore(), from: old.from }))).toEqual(data)
  })
})

describe.each(PLUGINS)('%s', (plugin) => {
  test('a changed cookie opens nothing, and a wrong secret removes nothing', async () => {
    const old = await startOld(plugin)
    const visitor = await new Visitor().put(old, DATA)
    const app = await startNew({ store: memoryStore(), from: old.from })
    const [name, value] = visitor.cookie.split('=')
    const changed = value.replace(/(?<=^.{12})./, (letter) => (letter === 'A' ? 'B' : 'A'))
    for (const bad of [changed, value.slice(0, -5), value.slice(5), '%', '%3B', '.', 's%3A', '""']) {
      const { statusCode, result } = await new Visitor().run(app, (session) => session.all(), {
        cookie: `${name}=${bad}`,
      })
      expect([statusCode, result]).toEqual([200, {}])
    }

    const wrong = old.from.key ? { key: randomBytes(32) } : { secret: NEXT_SECRET }
    expect(await visitor.data(await startNew({ store: memoryStore(), from: { ...old.from, ...wrong } }))).toEqual({})
    expect(await visitor.data(app)).toEqual(DATA)
  })

  test('an expired session does not move', async () => {
    const old = await startOld(plugin)
    const { cookie } = await new Visitor().put(old, DATA)
    const app = await startNew({ store: memoryStore(), from: old.from })
    vi.setSystemTime(Date.now() + 3_602_000)
    expect((await new Visitor().run(app, (session) => session.all(), { cookie })).result).toEqual({})
  })
})

test.each([
  [NEWEST, 'sessionId', '', '@fastify/session:v2.WyJhIiwiYiJd', { idGenerator: () => randomUUID() }],
  [NEWEST, 'sessionId', '', '@fastify/session:v1.e30'],
  [NEWEST, 'session', '', 'v3~abc', { cookieName: 'session' }],
  ['express-session', 'connect.sid', 's:', 'v2:abc'],
])('%s: an unknown format is logged once, and stays in the browser: %#', async (plugin, name, prefix, value, more) => {
  const old = await startOld(plugin, more)
  const lines = []
  const app = await startNew(
    { store: memoryStore(), from: old.from, cookie: { name: 'new' } },
    undefined,
    loggingTo(lines),
  )
  const ended = await new Visitor().put(old, DATA)
  await ended.copy().ask(old, old.logOut)
  expect([await ended.data(app), lines]).toEqual([{}, []])

  const visitor = new Visitor()
  visitor.jar.setCookieSync(`${name}=${encodeURIComponent(prefix + new Signer(OLD_SECRET).sign(value))}`, visitor.url)
  expect(await visitor.data(app)).toEqual({})
  await visitor.ask(app, (session) => session.login(7))
  expect([await visitor.user(app), visitor.names]).toEqual([7, [name, 'new']])
  expect(lines).toMatchObject([{ level: 40, msg: expect.stringContaining('unknown format') }])
  expect(JSON.stringify(lines)).not.toContain(value)
})

test('a secure-session cookie with unknown content is logged, and stays in the browser', async () => {
  const sodium = createRequire(import.meta.url)('sodium-native')
  const [content, nonce] = [Buffer.from('not JSON'), randomBytes(sodium.crypto_secretbox_NONCEBYTES)]
  const sealed = Buffer.alloc(content.length + sodium.crypto_secretbox_MACBYTES)
  sodium.crypto_secretbox_easy(sealed, content, nonce, key)
  const cookie = `session=${encodeURIComponent(`${sealed.toString('base64')};${nonce.toString('base64')}`)}`
  const lines = []
  const app = await startNew({ from: { plugin: '@fastify/secure-session', key } }, undefined, loggingTo(lines))
  const { result, cookies } = await new Visitor().run(app, (session) => session.all(), { cookie })
  expect([result, cookies]).toEqual([{}, []])
  expect(lines).toMatchObject([{ msg: expect.stringContaining('unknown format') }])
})

test('the marks of version 1 keep ended sessions out, and lead to a moved one', async () => {
  const fixture = JSON.parse(readFileSync(new URL('../fixtures/v1/moved.json', import.meta.url), 'utf8'))
  vi.setSystemTime('2026-01-01T01:00:00Z')
  const store = memoryStore()
  for (const record of fixture.records) store.create(record)
  const app = await startNew({ store, from: { plugin: '@fastify/secure-session', key: fixture.key } })
  const open = async (cookie) => (await new Visitor().run(app, (session) => session.all(), { cookie })).result
  const { moved, loggedOut, guest, revoked, waiting } = fixture.cookies
  expect(await Promise.all([moved, loggedOut, guest, revoked, waiting].map(open))).toEqual([
    { userId: 1, here: true },
    {},
    {},
    {},
    { userId: 4 },
  ])
})

const store = new expressSession.MemoryStore()
const express = { plugin: 'express-session', secret: OLD_SECRET, store }
const secure = { plugin: '@fastify/secure-session', key }

test.each([
  [{ from: 'express-session' }, /"from" must be an object/],
  [{ from: { plugin: 'cookie-session' } }, /"from.plugin" must be one of/],
  [{ from: { ...express, cookieName: 'sid' } }, /"from.cookieName" does not exist.* name,/],
  [{ from: { ...express, secret: [undefined] } }, /"from.secret"/],
  [{ from: { ...express, store: undefined } }, /"from.store"/],
  [{ from: { ...express, store: expressStore(store) } }, /"from.store"/],
  [{ from: { ...express, userId: 'account' } }, /"from.userId"/],
  [{ from: { ...express, overlap: 'soon' } }, /"from.overlap" must be a duration/],
  [{ from: { ...express, name: 'a b' } }, /valid cookie/],
  [{ from: { ...express, plugin: '@fastify/session', algorithm: 'none' } }, /"from.algorithm"/],
  [{ from: express, store: undefined }, /"store" is needed for express-session/],
  [{ from: { ...secure, overlap: '5m' }, store: undefined }, /"store" is needed for "from.overlap"/],
  [{ from: { ...secure, overlap: '5m' } }, /another name/],
  [{ from: { ...express, overlap: '5m', cookie: scope } }, /path and domain/],
  [{ from: { ...secure, key: 'short' } }, /refused by @fastify\/secure-session: key must be 32 bytes/],
])('bad options stop the boot: %#', async (options, message) => {
  const error = await startNew({ store: memoryStore(), ...options }).catch((thrown) => thrown)
  expect([error.code, error.message]).toEqual(['PW_SESSION_OPTION', expect.stringMatching(message)])
})

test("secure-session's delete() is an error that names destroy()", async () => {
  const browser = await browserWith()
  await expect(browser.ask((session) => session.delete())).rejects.toMatchObject({
    code: 'PW_SESSION_ARGUMENT',
    message: expect.stringContaining('destroy()'),
  })
})
