import assert from 'node:assert/strict'
import type { Checks } from './harness.ts'

const times = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, index) => make(index))

/** Checks of what a store guarantees when requests overlap. */
export const raceChecks: Checks = {
  async '50 parallel requests each keep their own key'(harness) {
    const cookie = await harness.start({ doomed: true })
    const requests = await Promise.all(times(50, () => harness.open(cookie)))
    for (const [index, session] of requests.entries()) session.set(`key${index}`, index)
    requests[0]?.delete('doomed')
    await Promise.all(requests.map((session) => session.save()))
    assert.deepEqual(await harness.data(cookie), Object.fromEntries(times(50, (index) => [`key${index}`, index])))
  },

  async 'reading flash messages leaves one that was added meanwhile'(harness) {
    const cookie = await harness.request(undefined, (session) => session.flash('notice', 'first'))
    await harness.request(cookie, async (reader) => {
      await harness.request(cookie, (writer) => writer.flash('notice', 'second'))
      assert.deepEqual(reader.flash('notice'), ['first'])
    })
    assert.deepEqual((await harness.open(cookie)).flash('notice'), ['second'])
  },

  async 'writes that race a logout do not bring the session back'(harness) {
    const cookie = await harness.login()
    const requests = await Promise.all(times(21, () => harness.open(cookie)))
    for (const session of requests) session.set('late', true)
    await Promise.all(requests.map((session, index) => (index === 10 ? session.destroy() : session.save())))
    assert.deepEqual(await harness.data(cookie), {})
    assert.ok(requests.every((session) => !session.cookie?.value))
  },

  async 'regenerating keeps earlier writes, and refuses the old id from then on'(harness) {
    const old = await harness.start({ a: 1 })
    const slow = await harness.open(old)
    const renewed = await harness.request(old, async (session) => {
      await harness.request(old, (other) => other.set('earlier', true))
      await session.regenerate()
    })
    slow.set('later', true)
    await slow.save()
    assert.deepEqual(await harness.data(renewed), { a: 1, earlier: true })
    assert.deepEqual(await harness.data(old), {})
  },

  async 'of parallel regenerations only one gets the session'(harness) {
    const cookie = await harness.login()
    const requests = await Promise.all(times(10, () => harness.open(cookie)))
    await Promise.all(requests.map((session) => session.regenerate()))
    assert.equal(requests.filter((session) => session.has('userId')).length, 1)
  },

  async 'a logout that was sent before the regenerated cookie arrived still ends the session'(harness) {
    const old = await harness.login()
    const renewed = await harness.request(old, (session) => session.regenerate())
    await harness.request(old, (session) => session.destroy())
    assert.deepEqual(await harness.data(renewed), {})
  },

  async 'a cookie from before the login can neither read nor end the session'(harness) {
    const planted = await harness.start({ a: 1 })
    const cookie = await harness.request(planted, (session) => session.login(harness.user))
    assert.deepEqual(await harness.data(planted), {})
    await harness.request(planted, (session) => session.destroy())
    assert.deepEqual(await harness.data(cookie), { a: 1, userId: harness.user })
  },

  async 'regenerating after a logout carries nothing over'(harness) {
    for (const keep of [undefined, ['role'], ['role', 'userId']]) {
      const cookie = await harness.request(await harness.login(), (session) => session.set('role', 'admin'))
      const renewed = await harness.request(cookie, async (slow) => {
        await harness.request(cookie, (session) => session.destroy())
        await slow.regenerate(keep)
      })
      assert.deepEqual(await harness.data(renewed), {})
    }
  },
}
