import assert from 'node:assert/strict'
import type { Checks } from './subject.ts'

const times = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, index) => make(index))

/** What a store promises when requests overlap. */
export const raceChecks: Checks = {
  async '50 parallel requests each keep their own key'(subject) {
    const cookie = await subject.start({ doomed: true })
    const requests = await Promise.all(times(50, () => subject.open(cookie)))
    for (const [index, session] of requests.entries()) session.set(`key${index}`, index)
    requests[0]?.delete('doomed')
    await Promise.all(requests.map((session) => session.save()))
    assert.deepEqual(await subject.data(cookie), Object.fromEntries(times(50, (index) => [`key${index}`, index])))
  },

  async 'reading flash messages leaves one that was added meanwhile'(subject) {
    const cookie = await subject.request(undefined, (session) => session.flash('notice', 'first'))
    await subject.request(cookie, async (reader) => {
      await subject.request(cookie, (writer) => writer.flash('notice', 'second'))
      assert.deepEqual(reader.flash('notice'), ['first'])
    })
    assert.deepEqual((await subject.open(cookie)).flash('notice'), ['second'])
  },

  async 'writes that race a logout do not bring the session back'(subject) {
    const cookie = await subject.login()
    const requests = await Promise.all(times(21, () => subject.open(cookie)))
    for (const session of requests) session.set('late', true)
    await Promise.all(requests.map((session, index) => (index === 10 ? session.destroy() : session.save())))
    assert.deepEqual(await subject.data(cookie), {})
    assert.ok(requests.every((session) => !session.cookie?.value))
  },

  async 'regenerating keeps earlier writes, and refuses the old id from then on'(subject) {
    const old = await subject.start({ a: 1 })
    const slow = await subject.open(old)
    const renewed = await subject.request(old, async (session) => {
      await subject.request(old, (other) => other.set('earlier', true))
      await session.regenerate()
    })
    slow.set('later', true)
    await slow.save()
    assert.deepEqual(await subject.data(renewed), { a: 1, earlier: true })
    assert.deepEqual(await subject.data(old), {})
  },

  async 'of parallel regenerations only one gets the session'(subject) {
    const cookie = await subject.login()
    const requests = await Promise.all(times(10, () => subject.open(cookie)))
    await Promise.all(requests.map((session) => session.regenerate()))
    assert.equal(requests.filter((session) => session.has('userId')).length, 1)
  },

  async 'a logout that was sent before the regenerated cookie arrived still ends the session'(subject) {
    const old = await subject.login()
    const renewed = await subject.request(old, (session) => session.regenerate())
    await subject.request(old, (session) => session.destroy())
    assert.deepEqual(await subject.data(renewed), {})
  },

  async 'a cookie from before the login can neither read nor end the session'(subject) {
    const planted = await subject.start({ a: 1 })
    const cookie = await subject.request(planted, (session) => session.login(subject.user))
    assert.deepEqual(await subject.data(planted), {})
    await subject.request(planted, (session) => session.destroy())
    assert.deepEqual(await subject.data(cookie), { a: 1, userId: subject.user })
  },

  async 'regenerating after a logout carries nothing over'(subject) {
    for (const keep of [undefined, ['role'], ['role', 'userId']]) {
      const cookie = await subject.request(await subject.login(), (session) => session.set('role', 'admin'))
      const renewed = await subject.request(cookie, async (slow) => {
        await subject.request(cookie, (session) => session.destroy())
        await slow.regenerate(keep)
      })
      assert.deepEqual(await subject.data(renewed), {})
    }
  },
}
