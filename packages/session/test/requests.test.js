import { setTimeout } from 'node:timers/promises'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { appWith, Browser, browserWith, intercepted, secret } from './support/app.js'
import { uniqueName } from './support/services.js'
import { describeStores, serverKinds } from './support/stores.js'

const MINUTE = 60_000
const pass = (minutes) => vi.setSystemTime(Date.now() + minutes * MINUTE)
afterEach(() => vi.useRealTimers())

describeStores(['sealed cookie', ...serverKinds], ({ store }) => {
  test('a change inside a value is saved', async () => {
    const browser = await browserWith({ store })
    await browser.ask((session) => session.set('cart', []))
    await browser.ask((session) => session.get('cart').push({ at: new Date(5) }))
    await browser.ask((session) => session.cart[0].at.setTime(6))
    expect(await browser.data()).toEqual({ cart: [{ at: new Date(6) }] })
  })

  test('an unchanged session sends no cookie', async () => {
    const browser = await browserWith({ store, idleTimeout: '2h' })
    expect((await browser.run((session) => [session.id, session.flash('notice')])).cookies).toEqual([])
    await browser.ask((session) => session.set('cart', [{ $a: 1, 2: new Date() }]))
    expect((await browser.run((session) => session.set('cart', session.cart))).cookies).toEqual([])
  })

  test('a damaged cookie gives an empty session, and is not adopted', async () => {
    const browser = await browserWith({ store })
    const id = await browser.ask((session) => Object.assign(session, { a: 1 }).id)
    expect(await browser.data()).toEqual({ a: 1 })
    const { cookie } = browser
    const flipped = (at) => cookie.slice(0, at) + (cookie[at] === 'A' ? 'B' : 'A') + cookie.slice(at + 1)
    const damaged = [0, 3, 30, 60, cookie.length - 1].map(flipped)
    damaged.push(
      '',
      id,
      '%',
      '%00',
      's1.',
      'i1..',
      'é',
      cookie.slice(0, -1),
      `${cookie}A`,
      `${cookie}=`,
      'x'.repeat(8000),
    )
    for (const value of damaged) {
      const stranger = new Browser(browser.app, value)
      expect(await stranger.data()).toEqual({})
      expect(await stranger.ask((session) => Object.assign(session, { b: 1 }).id)).not.toBe(id)
      expect(stranger.cookie).not.toBe(value)
    }
    expect(await browser.data()).toEqual({ a: 1 })
  })

  test('of several cookies with its name, the one that opens counts', async () => {
    const browser = await browserWith({ store })
    await browser.ask((session) => session.set('old', 1) ?? session.setMaxAge('1m'))
    const expired = browser.cookie
    pass(2)
    await browser.ask((session) => session.set('a', 1))
    const { cookie } = browser
    const damaged = `${cookie.slice(0, 10)}AAAA${cookie.slice(14)}`
    for (const values of [
      ['stale', cookie],
      [cookie, 'stale'],
      ['', expired, damaged, cookie],
      [...Array.from({ length: 200 }, (_, index) => index), cookie],
    ]) {
      const headers = { cookie: `my-session=1;session2=2; ${values.map((value) => `session=${value}`).join('; ')}` }
      expect((await browser.run((session) => session.all(), { headers })).result).toEqual({ a: 1 })
    }
  })

  test('a session ends when it is idle, and requests that only read keep it alive', async () => {
    const browser = await browserWith({ store, idleTimeout: '10m' })
    await browser.ask((session) => session.set('a', 1))
    for (let round = 0; round < 3; round++) {
      pass(8)
      expect(await browser.data()).toEqual({ a: 1 })
    }
    pass(10)
    expect(await browser.data()).toEqual({})
  })

  test('no activity and no regeneration takes a session past maxAge, but a login starts it again', async () => {
    const browser = await browserWith({ store, maxAge: '20m' })
    await browser.ask((session) => session.set('a', 1))
    pass(15)
    await browser.ask((session) => session.login(7))
    pass(15)
    await browser.ask((session) => session.regenerate())
    expect(await browser.data()).toEqual({ a: 1, userId: 7 })
    pass(5)
    expect(await browser.data()).toEqual({})
  })

  test.each([5, 60])('setMaxAge gives one session a life of %d minutes, which a login keeps', async (minutes) => {
    const browser = await browserWith({ store, maxAge: '20m' })
    await browser.ask((session) => session.set('a', 1))
    const { cookies } = await browser.run((session) => session.setMaxAge(`${minutes}m`))
    expect(cookies[0].maxAge).toBeCloseTo(minutes * 60, -1)
    await browser.ask((session) => session.login(7))
    pass(minutes - 1)
    expect(await browser.data()).toEqual({ a: 1, userId: 7 })
    pass(1)
    expect(await browser.data()).toEqual({})
  })

  test('destroy clears the cookie, and what is set afterwards starts a new session', async () => {
    const browser = await browserWith({ store })
    await browser.ask((session) => session.login(7))
    await browser.ask((session) => session.destroy())
    expect(browser.cookie).toBeUndefined()

    await browser.ask((session) => session.login(7))
    await browser.ask(async (session) => {
      await session.destroy()
      session.flash('notice', 'Bye')
    })
    expect(await browser.ask((session) => [session.all(), session.flash('notice')])).toEqual([{}, ['Bye']])
  })

  test('a new secret takes over from the old one without ending sessions', async () => {
    const next = 'n'.repeat(32)
    const browser = await browserWith({ store })
    await browser.ask((session) => session.set('a', 1))
    const old = browser.cookie

    browser.app = await appWith({ store, secret: [next, secret] })
    expect(await browser.data()).toEqual({ a: 1 })
    browser.app = await appWith({ store, secret: next })
    expect(await browser.data()).toEqual({ a: 1 })
    expect(await new Browser(browser.app, old).data()).toEqual({})
  })
})

describeStores(serverKinds, ({ store }) => {
  test('50 parallel requests each keep their own key', async () => {
    const browser = await browserWith({ store, timeout: '20s' })
    await browser.ask((session) => session.set('start', true))
    const keys = Array.from({ length: 50 }, (_, index) => `key${index}`)
    const requests = await Promise.all(keys.map((key) => browser.begin((session) => session.set(key, key))))
    await Promise.all(requests.map((finish) => finish()))
    expect(await browser.data()).toEqual({ start: true, ...Object.fromEntries(keys.map((key) => [key, key])) })
  })

  test.each([
    ['a logout', (browser) => browser.ask((session) => session.destroy())],
    ['a revocation', (browser, user) => browser.app.sessions.revokeUser(user)],
    ['its expiry', () => pass(11)],
  ])('a slower request does not bring a session back after %s', async (_event, end) => {
    const browser = await browserWith({ store, idleTimeout: '10m' })
    const user = uniqueName()
    await browser.ask((session) => session.login(user))
    const { cookie } = browser
    const slow = [
      await browser.begin((session) => session.set('late', true)),
      await browser.begin((session) => session.setMaxAge('1d')),
      await browser.begin((session) => session.regenerate()),
    ]
    await end(browser, user)
    for (const finish of slow) expect(await finish()).toMatchObject({ statusCode: 200, cookies: [] })
    expect(await new Browser(browser.app, cookie).data()).toEqual({})
    expect(await browser.app.sessions.listUser(user)).toEqual([])
  })

  test('the old cookie gives an empty session after regenerate, and a slow response does not bring it back', async () => {
    const browser = await browserWith({ store })
    await browser.ask((session) => session.set('a', 1))
    const old = new Browser(browser.app, browser.cookie)
    const finish = await browser.begin((session) => session.set('late', true))
    await browser.ask((session) => session.regenerate())
    await finish()
    expect(await old.data()).toEqual({})
    await old.ask((session) => session.set('b', 2))
    expect(await browser.data()).toEqual({ a: 1 })
  })

  test('the request after a redirect sees a write to a slow store', async () => {
    const slow = intercepted(store, (method) => method !== 'read' && setTimeout(30))
    const browser = await browserWith({ store: slow }, (app) => {
      app.get('/count', (request, reply) => {
        request.session.count = (request.session.count ?? 0) + 1
        reply.redirect('/')
      })
    })
    for (const count of [1, 2]) {
      expect((await browser.fetch('/count')).statusCode).toBe(302)
      expect(await browser.data()).toEqual({ count })
    }
  })

  test("a user's sessions can be listed, and revoked one by one or all but one", async () => {
    const app = await appWith({ store, maxAge: '1h' })
    const user = uniqueName()
    const browsers = [new Browser(app), new Browser(app), new Browser(app)]
    const expected = []
    for (const [device, browser] of browsers.entries()) {
      pass(1)
      await browser.ask((session) => Object.assign(session, { device }).login(user))
      const id = await browser.ask((session) => session.id)
      const times = { createdAt: new Date(), expiresAt: new Date(Date.now() + 60 * MINUTE) }
      expected.push({ id, ...times, data: { device, userId: user } })
    }
    expect(await app.sessions.listUser(user)).toEqual(expected)

    expect(await app.sessions.revoke(expected[0].id)).toBe(true)
    expect(await app.sessions.revoke(expected[0].id)).toBe(false)
    expect(await app.sessions.revoke('\0')).toBe(false)
    expect(await app.sessions.revokeUser(user, { except: expected[1].id })).toBe(1)
    expect(await Promise.all(browsers.map((browser) => browser.data()))).toEqual([{}, expected[1].data, {}])
  })
})

describe('without a store, a slow response', () => {
  async function logIn() {
    const browser = await browserWith({ idleTimeout: '1h' })
    await browser.ask((session) => session.login('ann'))
    pass(30)
    return browser
  }

  test.each([
    ['a logout', (session) => session.destroy(), undefined],
    ['the removal of the user', (session) => session.delete('userId'), undefined],
    ["another user's login", (session) => session.login('bob'), 'bob'],
  ])('does not undo %s', async (_, end, userId) => {
    const browser = await logIn()
    const handlers = [() => {}, (session) => session.set('a', 1), (session) => session.regenerate()]
    const slow = await Promise.all(handlers.map((handler) => browser.begin(handler)))
    await browser.ask(end)
    for (const finish of slow) expect(await finish()).toMatchObject({ statusCode: 200, cookies: [] })
    expect(await browser.data()).toEqual({ userId })
  })

  test('does not undo a change by renewing the cookie, and the next one renews it again', async () => {
    const browser = await logIn()
    const finish = await browser.begin(() => {})
    await browser.ask((session) => session.set('cart', 1))
    await finish()
    for (const minutes of [40, 40]) {
      pass(minutes)
      expect(await browser.data()).toEqual({ userId: 'ann', cart: 1 })
    }
  })

  test('still logs in after a logout', async () => {
    const browser = await logIn()
    const finish = await browser.begin((session) => session.login('ann'))
    await browser.ask((session) => session.destroy())
    await finish()
    expect(await browser.data()).toEqual({ userId: 'ann' })
  })
})
