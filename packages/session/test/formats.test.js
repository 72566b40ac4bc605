// What version 1 stored. Every later release has to read these files, so never change or remake them.
import { readFileSync } from 'node:fs'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { memoryStore } from '../src/index.ts'
import { appWith, Browser } from './support/app.js'
import { describeStores } from './support/stores.js'

const secret = 'the secret of the version 1 fixtures'
const textOf = (file) => readFileSync(new URL(`fixtures/v1/${file}`, import.meta.url), 'utf8')
const DAY = 86_400

beforeEach(() => vi.setSystemTime('2026-01-01T01:00:00Z'))
afterEach(() => vi.useRealTimers())

const formats = {
  'sealed cookie': ['sealed', () => {}],
  SQLite: ['sqlite', ({ client }) => client.exec(textOf('sqlite.sql'))],
  PostgreSQL: [
    'postgres',
    ({ client, table }) => client.query(textOf('postgres.sql').replaceAll('pagewright_sessions', table)),
  ],
  ioredis: [
    'redis',
    async ({ client, prefix }, { hashes, sortedSets }) => {
      for (const [key, hash] of Object.entries(hashes)) await client.hset(prefix + key, hash)
      for (const [key, members] of Object.entries(sortedSets)) await client.zadd(prefix + key, members)
    },
  ],
  'connect-redis': [
    'express',
    async ({ client, prefix }, { sessions }) => {
      for (const [key, value] of Object.entries(sessions)) await client.set(prefix + key, JSON.stringify(value))
    },
  ],
}

for (const [kind, [format, load]] of Object.entries(formats)) {
  describeStores([kind], (opened) => {
    test('a session of version 1 can be read, found and changed', async () => {
      const fixture = JSON.parse(textOf(`${format}.json`))
      await load(opened, fixture)
      const app = await appWith({ secret, store: opened.store, idleTimeout: '2h' })
      const browser = new Browser(app, fixture.cookie)

      const cart = [{ sku: 'thé', addedAt: new Date(1e12), $date: 'not one', note: null }]
      const data = { cart, 'a "key"\n': true, userId: 7 }
      if (opened.store) {
        const times = { createdAt: new Date('2026-01-01T00:00:00Z'), expiresAt: new Date('2026-01-01T02:00:00Z') }
        expect(await app.sessions.listUser(7)).toEqual([{ id: fixture.id, ...times, data }])
      }
      expect(await browser.ask((session) => [session.id, session.all()])).toEqual([fixture.id, data])

      await browser.ask((session) => session.flash('notice', 'third'))
      expect(await browser.ask((session) => session.flash('notice'))).toEqual(['first', 'second', 'third'])
      expect((await browser.run((session) => session.regenerate())).cookies[0].maxAge).toBe(7 * DAY - 3600)
      expect((await browser.run((session) => session.login(7))).cookies[0].maxAge).toBe(7 * DAY)
    })
  })
}

test.each(['sealed', 'stored'])('a remembered login of version 1 stays remembered: %s', async (kind) => {
  for (const { cookie, record, days } of JSON.parse(textOf('remembered.json'))[kind]) {
    vi.setSystemTime('2026-01-05T00:00:00Z')
    const store = record && memoryStore()
    store?.create(record)
    const app = await appWith({ secret, store, idleTimeout: '2h', cookie: { persistent: false } })
    const browser = new Browser(app, cookie)
    expect((await browser.run((session) => session.regenerate())).cookies[0].maxAge).toBe((days - 4) * DAY)
    vi.setSystemTime('2026-01-30T00:00:00Z')
    expect(await browser.data()).toEqual({ userId: 7 })
  }
})
