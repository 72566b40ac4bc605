import assert from 'node:assert/strict'
import { setTimeout } from 'node:timers/promises'
import type { Checks } from './harness.ts'

const AWKWARD = ['', ' ', 'a.b', '$.a[0]', '"', "'; --", '\\', '\n', '\0', '\ud800', 'é😀', '__proto__', '{x}', 'v']

/** Checks that apply to every store and to the sealed cookie. */
export const dataChecks: Checks = {
  async 'values come back as they went in'(harness) {
    const data = { text: '7', number: 1.5e300, no: false, none: null, at: new Date(0), deep: [{ a: null, b: [] }] }
    assert.deepEqual(await harness.data(await harness.start(data)), data)
  },

  async 'any text can be a key or a value, and can be changed and deleted'(harness) {
    const filledWith = (suffix: string) => Object.fromEntries(AWKWARD.map((text) => [text, text + suffix]))
    let cookie = await harness.start(filledWith(''))
    assert.deepEqual(await harness.data(cookie), filledWith(''))
    cookie = await harness.request(cookie, (session) => AWKWARD.map((text) => session.set(text, `${text}!`)))
    assert.deepEqual(await harness.data(cookie), filledWith('!'))
    cookie = await harness.request(cookie, (session) => AWKWARD.map((text) => session.delete(text)))
    assert.deepEqual(await harness.data(cookie), {})
  },

  async 'a change inside a value is saved, and the other keys stay'(harness) {
    const first = await harness.start({ cart: ['tea'], theme: 'dark' })
    const second = await harness.request(first, (session) => (session.get('cart') as string[]).push('jam'))
    assert.deepEqual(await harness.data(second), { cart: ['tea', 'jam'], theme: 'dark' })
  },

  async 'flash messages are read once, in order'(harness) {
    const messages = Array.from({ length: 40 }, (_, index) => `m${index}`)
    let cookie = await harness.request(undefined, (session) => messages.map((text) => session.flash('notice', text)))
    cookie = await harness.request(cookie, (session) => assert.deepEqual(session.flash('notice'), messages))
    assert.deepEqual((await harness.open(cookie)).flash('notice'), [])
  },

  async 'login changes the id and keeps the data'(harness) {
    const before = await harness.start({ cart: ['tea'] })
    const { id } = await harness.open(before)
    const after = await harness.open(await harness.request(before, (session) => session.login(harness.user)))
    assert.notEqual(after.id, id)
    assert.deepEqual(after.all(), { cart: ['tea'], userId: harness.user })
  },

  async 'a session ends when its lifetime is over'(harness) {
    const cookie = await harness.request(await harness.start({ a: 1 }), (session) => session.setMaxAge(20))
    await setTimeout(40)
    assert.deepEqual(await harness.data(cookie), {})
  },
}
