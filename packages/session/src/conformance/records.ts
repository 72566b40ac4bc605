import assert from 'node:assert/strict'
import type { SessionRecord } from '@pagewright/core'
import { createIdHalf } from '../record/id.ts'
import type { Checks } from './harness.ts'

/** Copies a record to plain objects for comparison, because a store may use any prototype. */
const toPlain = (record: SessionRecord | undefined) => record && { ...record, fields: { ...record.fields } }

/** The contract of `SessionStore`, method by method. */
export const recordChecks: Checks = {
  async 'a record is read as it was created, and an update changes only what it names'(harness) {
    const { store, user } = harness
    const record = await harness.create({ fields: { a: '1', b: '2', large: 'é'.repeat(200_000) } })
    assert.deepEqual(toPlain(await store.read(record.key)), record)

    const changes = { generation: 'next', userId: user, endsAt: record.endsAt + 1 }
    const fields = { a: null, large: null, absent: null, c: '3' }
    assert.equal(await store.update(record.key, record.generation, { ...changes, fields, idleUntil: undefined }), true)
    assert.deepEqual(toPlain(await store.read(record.key)), { ...record, ...changes, fields: { b: '2', c: '3' } })
  },

  async 'a deleted record cannot be read, updated or deleted again'(harness) {
    const { store } = harness
    const { key, generation } = await harness.create()
    assert.equal(await store.delete(key), true)
    assert.equal(await store.update(key, generation, { fields: { a: '1' } }), false)
    assert.equal(await store.read(key), undefined)
    assert.equal(await store.delete(key), false)
  },

  async 'a record that has passed either deadline cannot be read or renewed'(harness) {
    const { store } = harness
    for (const deadline of ['idleUntil', 'endsAt']) {
      const { key, generation, endsAt } = await harness.create()
      await store.update(key, generation, { fields: {}, [deadline]: Date.now() - 1 })
      assert.equal(await store.update(key, generation, { fields: {}, idleUntil: endsAt, endsAt }), false)
      assert.equal(await store.read(key), undefined)
      assert.equal(await store.delete(key), false)
    }
  },
}

/** For stores that have `createIfAbsent()`. */
export const claimChecks: Checks = {
  async 'createIfAbsent inserts a record, and leaves one that is there alone'(harness) {
    const { store } = harness
    // Drafts has keys of this form.
    const record = { ...(await harness.create()), key: `a.${createIdHalf().slice(2)}`, fields: { a: '1' } }
    assert.equal(await store.createIfAbsent?.(record), true)
    assert.equal(await store.createIfAbsent?.({ ...record, generation: 'other', fields: { b: '2' } }), false)
    assert.deepEqual(toPlain(await store.read(record.key)), record)
  },

  async 'createIfAbsent replaces a record that has passed either deadline, and keeps nothing of it'(harness) {
    const { store, user } = harness
    for (const deadline of ['idleUntil', 'endsAt']) {
      const old = await harness.create({ userId: user, fields: { old: '1' } })
      await store.update(old.key, old.generation, { fields: {}, [deadline]: Date.now() - 1 })
      const record = { ...old, generation: 'next', userId: null, createdAt: old.createdAt + 1, fields: { a: '1' } }
      assert.equal(await store.createIfAbsent?.(record), true)
      assert.deepEqual(toPlain(await store.read(record.key)), record)
    }
  },

  async 'of 20 parallel calls of createIfAbsent only one inserts its record'(harness) {
    const { store } = harness
    const expired = await harness.create()
    await store.update(expired.key, expired.generation, { fields: {}, endsAt: Date.now() - 1 })
    for (const key of [createIdHalf(), expired.key]) {
      const records = Array.from({ length: 20 }, (_, index) => ({ ...expired, key, fields: { [`by${index}`]: '1' } }))
      const results = await Promise.all(records.map((record) => store.createIfAbsent?.(record)))
      assert.deepEqual(
        records.filter((_, index) => results[index]),
        [toPlain(await store.read(key))],
      )
    }
  },
}

/** For stores that have `deleteExpired()`. */
export const cleanupChecks: Checks = {
  async 'cleanup removes expired records and no others'(harness) {
    const live = await harness.create()
    await harness.create({ idleUntil: Date.now() - 1 })
    await harness.create({ endsAt: Date.now() - 1 })
    assert.ok((await harness.sessions.cleanup()) >= 2)
    assert.deepEqual(toPlain(await harness.store.read(live.key)), live)
  },
}

/** For stores that have `list()`. */
export const userChecks: Checks = {
  async 'a user is listed with exactly their live sessions'(harness) {
    const { user, sessions } = harness
    const direct = await harness.login()
    const shopper = await harness.request(await harness.start({ cart: [] }), (session) => session.login(user))
    const renewed = await harness.request(await harness.login(), (session) => session.regenerate())
    await harness.request(await harness.login(), (session) => session.destroy())
    await harness.request(await harness.login(), (session) => session.login(`${user}*`))
    await harness.login(user.toUpperCase())
    await harness.create({ userId: user, idleUntil: Date.now() - 1 })

    const expected = await Promise.all([direct, shopper, renewed].map(async (each) => (await harness.open(each)).id))
    assert.deepEqual((await sessions.listUser(user)).map(({ id }) => id).sort(), expected.sort())
  },

  async 'revoking a user ends their sessions, even those that are regenerating'(harness) {
    const bystander = await harness.login(`${harness.user}'`)
    const cookies = await Promise.all(Array.from({ length: 10 }, () => harness.login()))
    const renewing = cookies.map((cookie) => harness.request(cookie, (session) => session.regenerate()))
    assert.equal(await harness.sessions.revokeUser(harness.user), 10)
    for (const cookie of [...cookies, ...(await Promise.all(renewing))])
      assert.deepEqual(await harness.data(cookie), {})
    assert.deepEqual(await harness.data(bystander), { userId: `${harness.user}'` })
  },
}
