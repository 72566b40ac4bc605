// A session moves once, and one that was ended there or here does not come back.
import { afterEach, describe, expect, test, vi } from 'vitest'
import { memoryStore } from '../../src/index.ts'
import { intercepted } from '../support/app.js'
import { describeStores, serverKinds } from '../support/stores.js'
import { NEWEST, PLUGINS, STORED_PLUGINS, startNew, startOld, Visitor } from './support.js'

const wait = (minutes) => vi.setSystemTime(Date.now() + minutes * 60_000)
const destroy = (session) => session.destroy()
let lastUser = 0

afterEach(() => vi.useRealTimers())

/** A visitor who has logged in on the old server, and our app, which has not seen them yet. */
async function prepare(plugin, { store = memoryStore(), overlap, extend } = {}) {
  const old = await startOld(plugin)
  const userId = ++lastUser
  const visitor = await new Visitor().put(old, { userId })
  const options = { store, from: { ...old.from, overlap }, cookie: overlap && { name: 'new' } }
  return { old, userId, visitor, options, store, app: await startNew(options, extend) }
}

describeStores(serverKinds, ({ store }) => {
  describe.each([NEWEST, 'express-session', '@fastify/secure-session'])('%s', (plugin) => {
    test('parallel first requests share one session, and lose no write', async () => {
      const { app, options, visitor, userId } = await prepare(plugin, { store })
      // Two apps stand for two processes, which need an atomic insert.
      const apps = store.createIfAbsent ? [app, await startNew(options)] : [app, app]
      const keys = Array.from('abcdefghijkl')
      const tabs = keys.map(() => visitor.copy())
      await Promise.all(tabs.map((tab, index) => tab.put(apps[index % 2], { [keys[index]]: 1 })))
      expect(new Set(tabs.map(({ cookie }) => cookie)).size).toBe(1)
      const data = { userId, ...Object.fromEntries(keys.map((key) => [key, 1])) }
      expect((await app.sessions.listUser(userId)).map((each) => each.data)).toEqual([data])
    })

    test('after a logout here, a copy of the old cookie opens nothing', async () => {
      const { app, options, visitor, userId } = await prepare(plugin, { store })
      const copy = visitor.copy()
      expect(await visitor.user(app)).toBe(userId)
      await visitor.ask(app, destroy)
      expect(await copy.data(await startNew(options))).toEqual({})
    })

    test('revokeUser() ends the sessions that have not moved yet', async () => {
      const { app, old, visitor, userId } = await prepare(plugin, { store })
      const phone = await new Visitor().put(old, { userId })
      const other = await new Visitor().put(old, { userId: 'other' })
      await visitor.ask(app, (session) => app.sessions.revokeUser(userId, { except: session.id }))
      expect([await visitor.user(app), await phone.user(app), await other.user(app)]).toEqual([
        userId,
        undefined,
        'other',
      ])
      expect(await app.sessions.listUser(userId)).toHaveLength(1)
      await phone.ask(app, (session) => session.login(userId))
      expect(await phone.user(app)).toBe(userId)
    })
  })
})

describe.each(PLUGINS)('%s', (plugin) => {
  test('after a lost response, the old cookie opens the same session, until it would have expired', async () => {
    const { app, visitor, userId } = await prepare(plugin)
    const { cookie } = visitor
    await visitor.copy().put(app, { theme: 'dark' })
    wait(30)
    expect(await visitor.data(app)).toEqual({ userId, theme: 'dark' })
    wait(31)
    expect((await new Visitor().run(app, (session) => session.all(), { cookie })).result).toEqual({})
    expect(await visitor.user(app)).toBe(userId)
  })

  test.each([
    ['destroy()', destroy],
    ['regenerate()', (session) => session.regenerate()],
    ['login()', (session) => session.login(session.userId)],
  ])('%s in the very first request ends the old cookie', async (_, handler) => {
    const { app, visitor } = await prepare(plugin)
    const copy = visitor.copy()
    await visitor.ask(app, handler)
    expect(await copy.data(app)).toEqual({})
    expect(visitor.names).toEqual(handler === destroy ? [] : ['session'])
  })

  test('a logout that overtakes a slow move in another process stays final', async () => {
    const { app, options, store, visitor, userId } = await prepare(plugin)
    const slowTab = visitor.copy()
    const overtake = (method) => method === 'create' && visitor.ask(app, destroy)
    expect(await slowTab.data(await startNew({ ...options, store: intercepted(store, overtake) }))).toEqual({})
    expect(await app.sessions.listUser(userId)).toEqual([])
  })

  test.each(['create', 'createIfAbsent'])(
    'revokeUser() just before %s ends the session that is moving',
    async (step) => {
      const { app, options, store, visitor, userId } = await prepare(plugin)
      const revoke = (method) => method === step && app.sessions.revokeUser(userId)
      expect(await visitor.data(await startNew({ ...options, store: intercepted(store, revoke) }))).toEqual({})
      expect(await app.sessions.listUser(userId)).toEqual([])
    },
  )

  test.each(['read', 'create', 'createIfAbsent', 'update'])(
    'if our store fails to %s, the next request moves it',
    async (step) => {
      const { app, options, store, visitor, userId } = await prepare(plugin)
      const fail = (method) => method === step && Promise.reject(new Error('down'))
      const broken = await startNew({ ...options, store: intercepted(store, fail) })
      expect((await visitor.run(broken, () => {})).statusCode).toBe(503)
      expect(await visitor.user(app)).toBe(userId)
    },
  )

  test('a public response carries no cookie, and an image on another site removes none', async () => {
    const { app, visitor, userId } = await prepare(plugin)
    const { headers } = await visitor.run(app, (_, reply) => void reply.header('cache-control', 'public, max-age=60'))
    expect([headers['cache-control'], headers['set-cookie']]).toEqual(['public, max-age=60', undefined])
    const image = await visitor.copy().run(app, () => {}, { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'image' })
    expect(image.cookies.map(({ value }) => value)).not.toContain('')
    expect(await visitor.user(app)).toBe(userId)
  })

  test('an old login beside ours does not take over after the logout, or open ours', async () => {
    const { old, options } = await prepare(plugin)
    const app = await startNew({ ...options, cookie: { name: 'new' } })
    const visitor = new Visitor()
    await visitor.ask(app, (session) => session.login('ada'))
    const { cookie } = await new Visitor().put(old, { userId: 'bob' })
    const openOld = async () => (await new Visitor().run(app, (session) => session.all(), { cookie })).result
    visitor.jar.setCookieSync(cookie, visitor.url)
    expect([await visitor.user(app), visitor.names, await openOld()]).toEqual(['ada', ['new'], {}])
    await visitor.ask(app, destroy)
    expect(await openOld()).toEqual({})
  })

  test('requests without an old cookie ask the stores nothing more', async () => {
    const calls = []
    const { app, old, visitor } = await prepare(plugin, {
      store: intercepted(memoryStore(), (method) => calls.push(method)),
    })
    await visitor.user(app)
    calls.length = 0
    if (old.from.store) old.from.store.get = () => calls.push('old')
    await new Visitor().run(app, (session) => session.all(), { cookie: 'theme=dark' })
    await visitor.user(app)
    expect(calls).toEqual(['read'])
  })

  describe('during an overlap', () => {
    const prepareOverlap = () => prepare(plugin, { overlap: '10m' })

    test('both kinds of process have the login, and afterwards only ours', async () => {
      const { app, old, visitor, userId } = await prepareOverlap()
      for (const server of [app, old, app, old]) expect(await visitor.user(server)).toBe(userId)
      await visitor.put(old, { rewritten: true })
      wait(11)
      const tabs = Array.from({ length: 5 }, () => visitor.copy())
      expect(await Promise.all(tabs.map((tab) => tab.user(app)))).toEqual(tabs.map(() => userId))
      expect([await visitor.user(app), visitor.names]).toEqual([userId, ['new']])
      wait(120)
      expect(await visitor.user(app)).toBe(userId)
    })

    test.each([0, 11])('a logout there ends it here, %d minutes later', async (minutes) => {
      const { app, old, visitor, userId } = await prepareOverlap()
      await visitor.user(app)
      await visitor.ask(old, old.logOut)
      wait(minutes)
      expect(await visitor.data(app)).toEqual({})
      expect(await app.sessions.listUser(userId)).toEqual([])
    })

    test.each([
      ['destroy()', destroy],
      ['removing the user', (session) => session.delete('userId')],
    ])('%s here ends it there', async (_, logOut) => {
      const { app, old, visitor } = await prepareOverlap()
      await visitor.user(app)
      await visitor.put(old, { rewritten: true })
      const copy = visitor.copy()
      await visitor.ask(app, async (session) => {
        await logOut(session)
        session.flash('notice', 'Bye')
      })
      expect([await visitor.user(old), await copy.user(app)]).toEqual([undefined, undefined])
      expect(await visitor.ask(app, (session) => [session.userId, session.flash('notice')])).toEqual([
        undefined,
        ['Bye'],
      ])
      if (old.from.store) expect(await copy.user(old)).toBeUndefined()
    })

    test('a guest who then logs in there is logged in here', async () => {
      const { app, old } = await prepareOverlap()
      const guest = await new Visitor().put(old, { theme: 'dark' })
      expect(await guest.data(app)).toEqual({ theme: 'dark' })
      expect(await guest.data(app)).toEqual({ theme: 'dark' })
      await guest.put(old, { userId: 'ada' })
      expect(await guest.data(app)).toEqual({ theme: 'dark', userId: 'ada' })
    })
  })
})

describe.each(STORED_PLUGINS)('the store of %s', (plugin) => {
  test('a session that was ended there does not move', async () => {
    const { app, old, visitor } = await prepare(plugin)
    await visitor.copy().ask(old, old.logOut)
    expect(await visitor.data(app)).toEqual({})
  })

  test('a cookie from before a regenerate() there neither opens nor ends the session', async () => {
    const { app, old, visitor } = await prepare(plugin)
    const [before, planted] = [visitor.copy(), visitor.copy()]
    await visitor.ask(old, (session) => new Promise((done) => session.regenerate(done)))
    await visitor.put(old, { userId: 'ada' })
    expect(await before.data(app)).toEqual({})
    await planted.ask(app, (session) => session.login('bob'))
    expect([await planted.user(app), planted.names]).toEqual(['bob', ['session']])
    expect(await visitor.data(app)).toEqual({ userId: 'ada' })
    expect(await before.data(app)).toEqual({})
  })

  test('a slow request of an old process, which stores the session again, does not undo a logout', async () => {
    const { app, old, visitor, userId } = await prepare(plugin)
    const copy = visitor.copy()
    await copy.ask(old, async (session) => {
      await visitor.ask(app, destroy)
      session.late = true
    })
    // From 11.2 on, the plugin itself refuses to store a session that is gone.
    expect(await copy.user(old)).toBe(plugin === NEWEST ? undefined : userId)
    expect(await copy.copy().data(app)).toEqual({})
    expect(await copy.user(old)).toBeUndefined()
  })

  test.each([
    ['fails', (_id, done) => done(new Error('down'))],
    ['hangs', () => {}],
  ])('while it %s, the answer is 503, and the login waits', async (_, get) => {
    const { app, old, options, visitor, userId } = await prepare(plugin)
    const spy = vi.spyOn(old.from.store, 'get').mockImplementation(get)
    const response = await visitor.run(await startNew({ ...options, timeout: 20 }), () => {})
    expect([response.statusCode, response.json().code, response.cookies]).toEqual([503, 'PW_SESSION_STORE', []])
    spy.mockRestore()
    expect(await visitor.user(app)).toBe(userId)
  })

  test('if it cannot remove a session, the move goes on, and a later request removes it', async () => {
    const { app, old, visitor, userId } = await prepare(plugin)
    const copy = visitor.copy()
    vi.spyOn(old.from.store, 'destroy').mockImplementationOnce((_id, done) => done(new Error('down')))
    expect([await visitor.user(app), visitor.names.length]).toEqual([userId, 2])
    expect([await visitor.user(app), visitor.names]).toEqual([userId, ['session']])
    expect(await copy.user(old)).toBeUndefined()
  })
})

test('the cookies of one session from before and after an upgrade to 11.2 move once, and end together', async () => {
  const newest = await startOld(NEWEST)
  const earlier = await startOld('@fastify/session', { store: newest.from.store })
  const before = await new Visitor().put(earlier, { userId: 7 })
  const after = await before.copy().put(newest, { theme: 'dark' })
  expect(after.cookie).not.toBe(before.cookie)
  const app = await startNew({ store: memoryStore(), from: newest.from })
  for (const each of [before, after]) expect(await each.copy().data(app)).toEqual({ userId: 7, theme: 'dark' })
  expect(await app.sessions.listUser(7)).toHaveLength(1)
  await after.ask(app, destroy)
  expect(await before.data(app)).toEqual({})
})

test('another spelling of a secure-session cookie is the same session', async () => {
  const { app, visitor, userId } = await prepare('@fastify/secure-session')
  const spellings = ['%3Bmore', '%3D', '.signature', '%20'].map((ending) => visitor.cookie + ending)
  const open = async (cookie) => (await new Visitor().run(app, (session) => session.userId, { cookie })).result
  for (const cookie of spellings) expect(await open(cookie)).toBe(userId)
  await visitor.ask(app, destroy)
  for (const cookie of spellings) expect(await open(cookie)).toBeUndefined()
})

test.each([
  ['our name', {}],
  ['another name', { cookieName: 'old' }],
  ['the path that the browser chose', { cookie: {} }],
])('without a store, a secure-session cookie with %s moves, and the logout leaves none', async (_, options) => {
  const old = await startOld('@fastify/secure-session', options)
  const visitor = await new Visitor('https://example.com/account/login').put(old, { userId: 7 })
  const app = await startNew({ from: old.from })
  const atOnce = visitor.copy()
  expect(await visitor.data(app)).toEqual({ userId: 7 })
  expect(visitor.cookie).toMatch(/^session=s1\.[^;]*$/)
  for (const each of [visitor, atOnce]) {
    await each.ask(app, destroy)
    expect(each.names).toEqual([])
  }
})

test.each([
  ['a logout', destroy, undefined],
  ["another user's login", (session) => session.login(8), 8],
])('without a store, a slow first request does not undo %s', async (_, end, userId) => {
  const old = await startOld('@fastify/secure-session')
  const visitor = await new Visitor().put(old, { userId: 7 })
  const app = await startNew({ from: old.from })
  let resume
  const slow = visitor.ask(app, () => new Promise((resolve) => (resume = resolve)))
  await vi.waitUntil(() => resume)
  await visitor.data(app)
  await visitor.ask(app, end)
  resume()
  await slow
  expect(await visitor.data(app)).toEqual({ userId })
})
