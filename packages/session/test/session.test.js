import { setTimeout } from 'node:timers/promises'
import { inspect } from 'node:util'
import { describe, expect, test } from 'vitest'
import { memoryStore } from '../src/index.ts'
import { Browser, browserWith, intercepted } from './support/app.js'

const slowStore = () => intercepted(memoryStore(), () => setTimeout(2))

test('keys are properties too', async () => {
  const browser = await browserWith()
  await browser.ask((session) => Object.assign(session, { a: 1, b: [2], c: 3, d: 4 }))
  await browser.ask((session) => {
    delete session.c
    session.d = undefined
    expect([session.a, session.c, 'a' in session, 'c' in session]).toEqual([1, undefined, true, false])
    expect({ ...session }).toEqual({ a: 1, b: [2] })
    expect(JSON.stringify(session)).toBe('{"a":1,"b":[2]}')
    expect(inspect(session)).toBe('{ a: 1, b: [ 2 ] }')
  })
  expect(await browser.data()).toEqual({ a: 1, b: [2] })
})

test('a key with the name of a member is reached only through get and set', async () => {
  const browser = await browserWith()
  await expect(browser.ask((session) => (session.id = 'mine'))).rejects.toThrow("use set('id', value)")
  await browser.ask((session) => ['id', 'flash', 'maxAge'].map((key) => session.set(key, 1)))
  expect(await browser.data()).toEqual({ id: 1, flash: 1, maxAge: 1 })
  expect(await browser.ask((session) => [session.id.length, session.get('constructor')])).toEqual([44, undefined])
})

test('the id that a new session shows is the one that it keeps', async () => {
  const browser = await browserWith({ store: memoryStore() })
  const id = await browser.ask((session) => Object.assign(session, { a: 1 }).id)
  expect(await browser.ask((session) => session.id)).toBe(id)
})

test('flash messages wait until they are read, by type or all at once', async () => {
  const browser = await browserWith()
  await browser.ask((session) => ['one', 'two'].map((text) => session.flash('notice', text)))
  await browser.ask((session) => session.flash('a:b', { at: new Date(1) }))
  await browser.ask((session) => session.flash('notice', ''))
  expect(await browser.data()).toEqual({})
  expect(await browser.ask((session) => [session.flash('notice'), session.flash('notice')])).toEqual([
    ['one', 'two', ''],
    [],
  ])
  expect(await browser.ask((session) => session.flash())).toEqual({ 'a:b': [{ at: new Date(1) }] })
  expect(await browser.ask((session) => session.flash())).toEqual({})
})

describe('login', () => {
  test.each([undefined, memoryStore()])("as another user keeps nothing of the first user's", async (store) => {
    const browser = await browserWith({ store })
    await browser.ask((session) => Object.assign(session, { orders: [1] }).login('first'))
    await browser.ask((session) => {
      session.orders.push(2)
      session.role = 'guest'
      return session.login('second')
    })
    expect(await browser.data()).toEqual({ userId: 'second', role: 'guest' })
  })

  test('submitted twice at once logs in whichever response comes last', async () => {
    const browser = await browserWith({ store: memoryStore() })
    await browser.ask((session) => session.set('a', 1))
    const second = await browser.begin((session) => session.login(7))
    await browser.ask((session) => session.login(7))
    await second()
    expect(await browser.data()).toEqual({ userId: 7 })
    expect(await browser.app.sessions.revokeUser('7')).toBe(2)
  })

  test.each([undefined, null, '', {}, Number.NaN, 'a\0', 'x'.repeat(256)])('refuses the user id %j', async (id) => {
    const browser = await browserWith()
    await expect(browser.ask((session) => session.login(id))).rejects.toThrow('login() needs a user id')
  })
})

describe('regenerate with a list', () => {
  test.each([
    [['theme'], { theme: 'dark' }, 0],
    [['theme', 'userId'], { theme: 'dark', userId: 7 }, 1],
    [[], {}, 0],
  ])('%j keeps those keys, and the user only with userId', async (keep, data, listed) => {
    const browser = await browserWith({ store: memoryStore() })
    await browser.ask((session) => Object.assign(session, { theme: 'dark', cart: [] }).login(7))
    const old = new Browser(browser.app, browser.cookie)
    await browser.ask((session) => session.regenerate(keep))
    expect([await browser.data(), await old.data()]).toEqual([data, {}])
    expect(await browser.app.sessions.listUser(7)).toHaveLength(listed)
  })
})

test('calls that are not awaited still finish, in order, before the response', async () => {
  const browser = await browserWith({ store: slowStore() })
  await browser.ask((session) => void session.login('first'))
  expect(await browser.data()).toEqual({ userId: 'first' })
  await browser.ask((session) => {
    session.regenerate()
    session.destroy()
    session.login('second')
    session.set('a', 1)
  })
  expect(await browser.data()).toEqual({ userId: 'second', a: 1 })
  expect(await browser.app.sessions.listUser('first')).toEqual([])
})

test.each(['destroy', 'regenerate', 'save'])('%s refuses a callback rather than never call it', async (method) => {
  const browser = await browserWith()
  await expect(browser.ask((session) => session[method](() => {}))).rejects.toThrow(/promise/)
})

test('setMaxAge refuses what is not a duration', async () => {
  const browser = await browserWith()
  await expect(browser.ask((session) => session.setMaxAge('soon'))).rejects.toThrow(/setMaxAge.*'2h', not "soon"/)
})

test.each(['listUser', 'revokeUser', 'revoke'])('%s says that sealed cookies are out of reach', async (method) => {
  const { app } = await browserWith()
  await expect(app.sessions[method]('7')).rejects.toMatchObject({ code: 'PW_SESSION_UNSUPPORTED' })
})
