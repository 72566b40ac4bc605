import assert from 'node:assert/strict'
import { setTimeout } from 'node:timers/promises'
import type { Checks } from './subject.ts'

const AWKWARD = ['', ' ', 'a.b', '$.a[0]', '"', "'; --", '\\', '\n', '\0', '\ud800', 'é😀', '__proto__', '{x}', 'v']

/** What holds wherever a session is kept, the sealed cookie included. */
export const dataChecks: Checks = {
  async 'values come back as they went in'(subject) {
    const data = { text: '7', number: 1.5e300, no: false, none: null, at: new Date(0), deep: [{ a: null, b: [] }] }
    assert.deepEqual(await subject.data(await subject.start(data)), data)
  },

  async 'any text can be a key or a value, and can be changed and deleted'(subject) {
    const filledWith = (suffix: string) => Object.fromEntries(AWKWARD.map((text) => [text, text + suffix]))
    let cookie = await subject.start(filledWith(''))
    assert.deepEqual(await subject.data(cookie), filledWith(''))
    cookie = await subject.request(cookie, (session) => AWKWARD.map((text) => session.set(text, `${text}!`)))
    assert.deepEqual(await subject.data(cookie), filledWith('!'))
    cookie = await subject.request(cookie, (session) => AWKWARD.map((text) => session.delete(text)))
    assert.deepEqual(await subject.data(cookie), {})
  },

  async 'a change inside a value is saved, and the other keys stay'(subject) {
    const first = await subject.start({ cart: ['tea'], theme: 'dark' })
    const second = await subject.request(first, (session) => (session.get('cart') as string[]).push('jam'))
    assert.deepEqual(await subject.data(second), { cart: ['tea', 'jam'], theme: 'dark' })
  },

  async 'flash messages are read once, in order'(subject) {
    const messages = Array.from({ length: 40 }, (_, index) => `m${index}`)
    let cookie = await subject.request(undefined, (session) => messages.map((text) => session.flash('notice', text)))
    cookie = await subject.request(cookie, (session) => assert.deepEqual(session.flash('notice'), messages))
    assert.deepEqual((await subject.open(cookie)).flash('notice'), [])
  },

  async 'login changes the id and keeps the data'(subject) {
    const before = await subject.start({ cart: ['tea'] })
    const { id } = await subject.open(before)
    const after = await subject.open(await subject.request(before, (session) => session.login(subject.user)))
    assert.notEqual(after.id, id)
    assert.deepEqual(after.all(), { cart: ['tea'], userId: subject.user })
  },

  async 'a session ends when its lifetime is over'(subject) {
    const cookie = await subject.request(await subject.start({ a: 1 }), (session) => session.setMaxAge(20))
    await setTimeout(40)
    assert.deepEqual(await subject.data(cookie), {})
  },
}
