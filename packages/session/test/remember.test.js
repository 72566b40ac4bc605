import { afterEach, expect, test, vi } from 'vitest'
import { appWith, Browser, browserWith, secret } from './support/app.js'
import { describeStores, serverKinds } from './support/stores.js'

const HOUR = 3600
const DAY = 24 * HOUR
const options = { idleTimeout: '2h', maxAge: '7d', cookie: { persistent: false } }
const wait = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000)
const logIn = (browser, remember, user = 7) => browser.run((session) => session.login(user, { remember }))
const userOf = (browser) => browser.ask((session) => session.userId)

afterEach(() => vi.useRealTimers())

describeStores(['sealed cookie', ...serverKinds], ({ store }) => {
  const open = (more) => {
    wait(0)
    return browserWith({ ...options, store, ...more })
  }

  test.each([
    [true, 7],
    ['90d', 90],
  ])('remember: %s outlives idleTimeout and the browser, and ends after %d days', async (remember, days) => {
    const browser = await open()
    expect((await logIn(browser, remember)).cookies[0].maxAge).toBe(days * DAY)
    wait(DAY)
    await Promise.all(['a', 'b', 'c'].map((key) => browser.ask((session) => session.set(key, 1))))
    wait((days - 1) * DAY - 1)
    expect(await userOf(browser)).toBe(7)
    wait(2)
    expect(await userOf(browser)).toBeUndefined()
  })

  test.each([[undefined], [['userId']]])('regenerate(%j) keeps it', async (keep) => {
    const browser = await open()
    await logIn(browser, '90d')
    wait(DAY)
    expect((await browser.run((session) => session.regenerate(keep))).cookies[0].maxAge).toBe(89 * DAY)
    wait(80 * DAY)
    expect(await userOf(browser)).toBe(7)
  })

  test.each([
    ['a login without it', (session) => session.login(7)],
    ['an empty checkbox', (session) => session.login(7, { remember: false })],
    ["another user's login", (session) => session.login(8)],
    ['destroy()', (session) => session.destroy()],
    ['regenerate([])', (session) => session.regenerate([])],
    ['removing the user', (session) => session.delete('userId')],
  ])('%s ends it', async (_, end) => {
    const browser = await open()
    await logIn(browser, '90d')
    const response = await browser.run(async (session) => {
      await end(session)
      session.set('theme', 'dark')
    })
    expect(response.cookies[0]).not.toHaveProperty('maxAge')
    wait(2 * HOUR + 1)
    expect(await browser.data()).toEqual({})
  })

  test('a new secret and a lowered maxAge leave a duration as it is', async () => {
    const browser = await open()
    await logIn(browser, '90d')
    wait(10 * DAY)
    const next = 'the next secret, also of 32 bytes or more'
    browser.app = await appWith({ ...options, store, secret: [next, secret], maxAge: '1d' })
    expect((await browser.run(() => {})).cookies[0].maxAge).toBe(80 * DAY)
    wait(79 * DAY)
    browser.app = await appWith({ ...options, store, secret: next })
    expect(await userOf(browser)).toBe(7)
  })

  test('remember: true follows a lowered maxAge', async () => {
    const browser = await open()
    await logIn(browser, true)
    wait(2 * DAY)
    browser.app = await appWith({ ...options, store, maxAge: '1d' })
    expect(await userOf(browser)).toBeUndefined()
  })

  if (!store) return

  test('a request from before the login does not shorten it', async () => {
    const browser = await open()
    await logIn(browser, false)
    const finish = await browser.begin((session) => session.set('slow', true))
    await logIn(browser, '90d')
    await finish()
    wait(60 * DAY)
    expect(await userOf(browser)).toBe(7)
  })

  test('an account page lists it, ends the others, and ends all, long after maxAge', async () => {
    const here = await open()
    const { app } = here
    const there = new Browser(app)
    await logIn(here, '90d', 'ann')
    await logIn(there, '90d', 'ann')
    const end = new Date(Date.now() + 90 * DAY * 1000)
    wait(60 * DAY)
    await logIn(new Browser(app), false, 'ann')
    wait(DAY)
    expect((await app.sessions.listUser('ann')).map(({ expiresAt }) => expiresAt)).toEqual([end, end])

    const copy = new Browser(app, here.cookie)
    await here.ask(async (session) => {
      await session.regenerate()
      await app.sessions.revokeUser('ann', { except: session.id })
    })
    expect(await Promise.all([here, there, copy].map(userOf))).toEqual(['ann', undefined, undefined])

    await here.ask(async (session) => {
      await app.sessions.revokeUser('ann')
      await session.destroy()
      session.flash('notice', 'Log in again')
    })
    expect(await here.ask((session) => [session.all(), session.flash('notice')])).toEqual([{}, ['Log in again']])
  })
})

describeStores(['ioredis'], ({ store, client, prefix }) => {
  test("Redis keeps the session and its user's index for as long", async () => {
    const browser = await browserWith({ ...options, store })
    await logIn(browser, false)
    await logIn(browser, '90d')
    await browser.ask((session) => session.set('theme', 'dark'))
    await logIn(new Browser(browser.app), false)
    const key = (await browser.ask((session) => session.id)).slice(0, 22)
    for (const name of [`s:${key}`, 'u1:7']) expect(await client.ttl(prefix + name)).toBeGreaterThan(89 * DAY)
  })
})

test('the later of remember and setMaxAge() sets the end', async () => {
  wait(0)
  const browser = await browserWith(options)
  await browser.ask((session) => session.setMaxAge('10m'))
  expect((await logIn(browser, '90d')).cookies[0].maxAge).toBe(90 * DAY)
  expect((await browser.run((session) => session.setMaxAge('1d'))).cookies[0].maxAge).toBe(DAY)
})

test.each([[{ remember: 'on' }], [{ remember: '1' }], [{ remember: 0 }], [{ rememberMe: true }], [true]])(
  'login(7, %j) is an error, and logs nobody in',
  async (given) => {
    const browser = await browserWith()
    await expect(browser.ask((session) => session.login(7, given))).rejects.toMatchObject({
      code: 'PW_SESSION_ARGUMENT',
    })
    expect(browser.cookie).toBeUndefined()
  },
)
