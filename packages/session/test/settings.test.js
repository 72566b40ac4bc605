// Sessions that exist when a new deployment changes the settings.
import { afterEach, describe, expect, test, vi } from 'vitest'
import { createSealedFormat } from '../src/cookie/sealed.ts'
import { memoryStore } from '../src/index.ts'
import { appWith, browserWith, secret } from './support/app.js'
import { describeStores } from './support/stores.js'

const HOUR = 3_600_000
const DAY = 24 * HOUR
const wait = (time) => vi.setSystemTime(Date.now() + time)
const read = (browser, options) => browser.run((session) => session.all(), options)
afterEach(() => vi.useRealTimers())

/** Leaves a session as the releases without the field `policy` stored it. */
async function removePolicy(browser, store) {
  if (store) {
    const id = browser.cookie.split('.')[1]
    return expect(await store.update(id.slice(0, 22), id.slice(22), { fields: { policy: null } })).toBe(true)
  }
  const format = createSealedFormat([secret], 'session')
  const { record } = format.open(browser.cookie)
  delete record.fields.policy
  browser.cookie = format.createCookie(record)
}

describeStores(['sealed cookie', 'memory', 'SQLite', 'PostgreSQL', 'ioredis'], (opened) => {
  describe.each([
    ['this release', () => {}],
    ['an earlier release', removePolicy],
  ])('a session of %s', (_name, age) => {
    async function deploy(before, start, after) {
      vi.setSystemTime(Date.now())
      const { store } = opened
      const browser = await browserWith({ store, ...before })
      await start(browser)
      await age(browser, store)
      browser.app = await appWith({ store, ...after })
      return browser
    }
    const fillCart = (browser) => browser.ask((session) => session.set('cart', 1))
    const logIn = (browser) => browser.ask((session) => session.login(7))
    async function logInLater(browser) {
      await fillCart(browser)
      wait(5 * DAY)
      await logIn(browser)
    }

    test.each([fillCart, logIn, logInLater])('follows a lowered maxAge after %o', async (start) => {
      const browser = await deploy({}, start, { maxAge: '2h' })
      wait(HOUR)
      const { result, cookies } = await read(browser)
      expect([Object.keys(result).length > 0, cookies[0].maxAge]).toEqual([true, 3600])
      expect((await read(browser)).cookies).toEqual([])
      wait(HOUR)
      expect(await browser.data()).toEqual({})
    })

    test.each([3 * HOUR, 30 * DAY - HOUR])('that is %d ms old has ended under a lowered maxAge', async (time) => {
      const browser = await deploy({}, logIn, { maxAge: '2h' })
      wait(time)
      expect(await browser.data()).toEqual({})
    })

    test('lasts at most the new maxAge, whatever the old one was', async () => {
      const browser = await deploy({ maxAge: '7d' }, logInLater, { maxAge: '2h' })
      expect((await read(browser)).cookies[0].maxAge).toBe(7200)
      wait(2 * HOUR)
      expect(await browser.data()).toEqual({})
    })

    test.each(['7d', '60d'])('keeps its end when a maxAge of 7d becomes %s', async (maxAge) => {
      const browser = await deploy({ maxAge: '7d' }, logInLater, { maxAge })
      await browser.data()
      wait(7 * DAY - HOUR)
      expect(await browser.data()).toEqual({ cart: 1, userId: 7 })
      wait(HOUR)
      expect(await browser.data()).toEqual({})
    })

    test('keeps the lifetime from setMaxAge()', async () => {
      const remember = (browser) => browser.ask((session) => session.setMaxAge('20d') ?? session.login(7))
      const browser = await deploy({}, remember, { maxAge: '2h', cookie: { sameSite: 'strict' } })
      wait(19 * DAY)
      const { result, cookies } = await read(browser)
      expect([result, cookies[0].maxAge, cookies[0].sameSite]).toEqual([{ userId: 7 }, 86_400, 'Strict'])
      expect((await read(browser)).cookies).toEqual([])
    })

    test.each([
      [{ sameSite: 'lax' }, { sameSite: 'strict' }, { sameSite: 'Strict' }],
      [{ sameSite: 'none' }, {}, { sameSite: 'Lax' }],
      [{ httpOnly: false }, {}, { httpOnly: true }],
      [{}, { secure: true }, { secure: true }],
    ])('gets one new cookie when %j becomes %j', async (before, after, expected) => {
      const browser = await deploy({ cookie: before }, logIn, { cookie: after })
      const shared = await browser.run((_session, reply) => void reply.header('cache-control', 'public'))
      expect([shared.cookies, shared.headers['cache-control']]).toEqual([[], 'public'])
      const framed = await read(browser, { headers: { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'iframe' } })
      expect(framed.cookies).toEqual([])

      expect((await read(browser)).cookies).toMatchObject([expected])
      expect(await read(browser)).toMatchObject({ cookies: [], result: { userId: 7 } })
    })
  })
})

test('listUser() follows a lowered maxAge, and a session that it ended does not come back', async () => {
  vi.setSystemTime(Date.now())
  const store = memoryStore()
  const browser = await browserWith({ store })
  const { app: before } = browser
  await browser.ask((session) => session.login(7))
  browser.app = await appWith({ store, maxAge: '2h' })
  expect(await browser.app.sessions.listUser(7)).toMatchObject([{ expiresAt: new Date(Date.now() + 2 * HOUR) }])
  wait(2 * HOUR)
  expect([await browser.app.sessions.listUser(7), await browser.data()]).toEqual([[], {}])
  expect(await before.sessions.listUser(7)).toEqual([])
})

test('a sealed cookie that is full of data stays whole', async () => {
  const browser = await browserWith()
  let text = 'x'.repeat(2900)
  while ((await browser.run((session) => session.set('text', `${text}x`))).statusCode === 200) text += 'x'
  const { record } = createSealedFormat([secret], 'session').open(browser.cookie)
  expect([Object.keys(record.fields), `session=${browser.cookie}`.length]).toEqual([['d:text'], 4095])

  browser.app = await appWith({ cookie: { sameSite: 'strict' } })
  expect(await read(browser)).toMatchObject({ result: { text }, cookies: [{ sameSite: 'Strict' }] })
  expect(await browser.data()).toEqual({ text })
})
