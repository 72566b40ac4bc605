import expressSession from 'express-session'
import Database from 'libsql'
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { expressStore, memoryStore, postgresStore, redisStore, sqliteStore } from '../src/index.ts'
import { appWith, Browser, browserWith } from './support/app.js'
import { dropTable, uniqueName } from './support/services.js'
import { describeStores } from './support/stores.js'

afterEach(() => vi.useRealTimers())

function recordOf(key, text = '1', endsAt = Date.now() + 60_000) {
  return { key, generation: 'g', userId: null, createdAt: 0, idleUntil: endsAt, endsAt, fields: { a: text } }
}

test.each([sqliteStore, redisStore, postgresStore, expressStore])('%o says what client it needs', (storeOf) => {
  for (const client of [undefined, 'a URL', {}]) expect(() => storeOf(client)).toThrow(`${storeOf.name}() needs`)
})

describe('memory', () => {
  const kept = (store) => ['a', 'b', 'c'].filter((key) => store.read(key))

  test.each([{ maxSessions: 2 }, { maxBytes: 250 }])('past %j, the session used longest ago ends', (options) => {
    const store = memoryStore(options)
    for (const key of ['a', 'b']) store.create(recordOf(key, 'x'.repeat(100)))
    for (let round = 0; round < 5; round++) store.update('b', 'g', { fields: { a: 'y'.repeat(100) } })
    store.read('a')
    store.create(recordOf('c', 'x'.repeat(100)))
    expect(kept(store)).toEqual(['a', 'c'])
  })

  test('a session that grows makes room for itself', () => {
    const store = memoryStore({ maxBytes: 250 })
    for (const key of ['a', 'b', 'c']) store.create(recordOf(key, 'x'.repeat(50)))
    store.update('a', 'g', { fields: { a: 'y'.repeat(190) } })
    expect(kept(store)).toEqual(['a', 'c'])
  })

  test('a session that could never fit is refused, and ends no other', () => {
    const store = memoryStore({ maxBytes: 50 })
    store.create(recordOf('a'))
    expect(() => store.create(recordOf('b', 'x'.repeat(100)))).toThrow('"maxBytes" is 50')
    expect(kept(store)).toEqual(['a'])
  })
})

describe('SQLite', () => {
  test('cleanup goes on until no expired row is left', async () => {
    const db = new Database(':memory:')
    const store = sqliteStore(db, { table: 'order' })
    for (let index = 0; index < 2500; index++) store.create(recordOf(`key${index}`, '1', 1))
    expect(await (await appWith({ store })).sessions.cleanup()).toBe(2500)
    expect(db.prepare('SELECT key FROM "order"').all()).toEqual([])
  })

  test.each(['a"; DROP TABLE b; --', '', 'a.b', 7])('the table name %j is refused', (table) => {
    expect(() => sqliteStore(new Database(':memory:'), { table })).toThrow('"table" must be a name')
  })

  test('a table of another shape is a boot error', async () => {
    const db = new Database(':memory:')
    db.exec('CREATE TABLE sessions (sid TEXT)')
    await expect(appWith({ store: sqliteStore(db, { table: 'sessions' }) })).rejects.toThrow(/set up: .*user_id/)
  })
})

describeStores(['PostgreSQL'], ({ client }) => {
  test('several apps can create the table at once', async () => {
    const table = `public.${uniqueName()}`
    onTestFinished(() => dropTable(table))
    await Promise.all(Array.from({ length: 6 }, () => postgresStore(client, { table }).setup()))
    expect((await client.query(`SELECT key FROM ${table}`)).rows).toEqual([])
  })

  test('a table of another shape is a boot error', async () => {
    const table = uniqueName()
    onTestFinished(() => dropTable(table))
    await client.query(`CREATE TABLE ${table} (sid text)`)
    await expect(appWith({ store: postgresStore(client, { table }) })).rejects.toThrow(/set up: column "key"/)
  })
})

describeStores(['ioredis'], ({ store, client, prefix }) => {
  test("a session's key expires with it, and the user's index with their last session", async () => {
    const browser = await browserWith({ store, idleTimeout: '10m', maxAge: '1h' })
    await browser.ask((session) => session.login(7))
    const id = await browser.ask((session) => session.setMaxAge('2h') ?? session.id)
    await new Browser(browser.app).ask((session) => session.login(7))
    expect(await client.ttl(`${prefix}s:${id.slice(0, 22)}`)).toBeCloseTo(600, -2)
    expect(await client.ttl(`${prefix}u1:7`)).toBeCloseTo(7200, -2)

    await browser.app.sessions.revokeUser(7)
    await browser.app.sessions.listUser(7)
    expect(await client.keys(`${prefix}*`)).toEqual([])
  })
})

describe('an express-session store', () => {
  const storeWith = (overrides) => expressStore(Object.assign(new expressSession.MemoryStore(), overrides))

  test('without all() cannot revoke a user, and says so', async () => {
    const app = await appWith({ store: storeWith({ all: undefined }) })
    await expect(app.sessions.revokeUser(7)).rejects.toThrow('no all()')
  })

  test.each([
    ['ENOENT', 200],
    ['EIO', 503],
  ])('that answers %s gives %d', async (code, status) => {
    const browser = await browserWith({
      store: storeWith({ get: (_id, done) => done(Object.assign(new Error(), { code })) }),
    })
    await browser.ask((session) => session.set('a', 1))
    expect((await browser.run(() => {})).statusCode).toBe(status)
  })

  test('that is slow is spared the writes that have waited for 30 seconds', async () => {
    const store = storeWith({})
    await store.create(recordOf('a'))
    const waiting = store.update('a', 'g', { fields: { a: '2' } })
    vi.setSystemTime(Date.now() + 31_000)
    await expect(waiting).rejects.toThrow('took too long')
    expect(await store.update('a', 'g', { fields: { a: '3' } })).toBe(true)
  })

  test('can be shared with express-session, whose sessions are left alone', async () => {
    const shared = new expressSession.MemoryStore()
    shared.set('theirs', { cookie: {}, userId: '7' })
    const browser = await browserWith({ store: expressStore(shared) })
    await browser.ask((session) => session.login(7))
    expect(await browser.app.sessions.revokeUser(7)).toBe(1)
    expect(Object.keys(shared.sessions)).toEqual(['theirs'])
  })
})
