import assert from 'node:assert/strict'
import type { SessionRecord } from '../stores/store.ts'
import type { Checks } from './subject.ts'

/** Prototypes are the store's own business. */
const plain = (record: SessionRecord | undefined) => record && { ...record, fields: { ...record.fields } }

/** The contract of `SessionStore`, method by method. */
export const recordChecks: Checks = {
  async 'a record is read as it was created, and an update changes only what it names'(subject) {
    const { store, user } = subject
    const record = await subject.create({ fields: { a: '1', b: '2', large: 'é'.repeat(200_000) } })
    assert.deepEqual(plain(await store.read(record.key)), record)

    const changes = { generation: 'next', userId: user, endsAt: record.endsAt + 1 }
    const fields = { a: null, large: null, absent: null, c: '3' }
    assert.equal(await store.update(record.key, record.generation, { ...changes, fields, idleUntil: undefined }), true)
    assert.deepEqual(plain(await store.read(record.key)), { ...record, ...changes, fields: { b: '2', c: '3' } })
  },

  async 'a deleted record cannot be read, updated or deleted again'(subject) {
    const { store } = subject
    const { key, generation } = await subject.create()
    assert.equal(await store.delete(key), true)
    assert.equal(await store.update(key, generation, { fields: { a: '1' } }), false)
    assert.equal(await store.read(key), undefined)
    assert.equal(await store.delete(key), false)
  },

  async 'a record that has passed either deadline cannot be read or renewed'(subject) {
    const { store } = subject
    for (const deadline of ['idleUntil', 'endsAt']) {
      const { key, generation, endsAt } = await subject.create()
      await store.update(key, generation, { fields: {}, [deadline]: Date.now() - 1 })
      assert.equal(await store.update(key, generation, { fields: {}, idleUntil: endsAt, endsAt }), false)
      assert.equal(await store.read(key), undefined)
      assert.equal(await store.delete(key), false)
    }
  },
}

/** For stores that have `deleteExpired()`. */
export const cleanupChecks: Checks = {
  async 'cleanup removes expired records and no others'(subject) {
    const live = await subject.create()
    await subject.create({ idleUntil: Date.now() - 1 })
    await subject.create({ endsAt: Date.now() - 1 })
    assert.ok((await subject.sessions.cleanup()) >= 2)
    assert.deepEqual(plain(await subject.store.read(live.key)), live)
  },
}

/** For stores that have `list()`. */
export const userChecks: Checks = {
  async 'a user is listed with exactly their live sessions'(subject) {
    const { user, sessions } = subject
    const direct = await subject.login()
    const shopper = await subject.request(await subject.start({ cart: [] }), (session) => session.login(user))
    const renewed = await subject.request(await subject.login(), (session) => session.regenerate())
    await subject.request(await subject.login(), (session) => session.destroy())
    await subject.request(await subject.login(), (session) => session.login(`${user}*`))
    await subject.login(user.toUpperCase())
    await subject.create({ userId: user, idleUntil: Date.now() - 1 })

    const expected = await Promise.all([direct, shopper, renewed].map(async (each) => (await subject.open(each)).id))
    assert.deepEqual((await sessions.listUser(user)).map(({ id }) => id).sort(), expected.sort())
  },

  async 'revoking a user ends their sessions, even those that are regenerating'(subject) {
    const bystander = await subject.login(`${subject.user}'`)
    const cookies = await Promise.all(Array.from({ length: 10 }, () => subject.login()))
    const renewing = cookies.map((cookie) => subject.request(cookie, (session) => session.regenerate()))
    assert.equal(await subject.sessions.revokeUser(subject.user), 10)
    for (const cookie of [...cookies, ...(await Promise.all(renewing))])
      assert.deepEqual(await subject.data(cookie), {})
    assert.deepEqual(await subject.data(bystander), { userId: `${subject.user}'` })
  },
}
