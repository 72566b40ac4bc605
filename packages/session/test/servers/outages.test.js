import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import Database from 'libsql'
import { describe, expect, test, vi } from 'vitest'
import { folderWith } from '../../../../test/support/files.js'
import { describeIf } from '../support/services.js'
import { hasPostgres, hasRedis, startPostgres, startRedis } from './servers.js'
import { startSite, times } from './support.js'

const durableRedis = () => startRedis('--appendonly', 'yes', '--appendfsync', 'always')
const setups = [
  ['ioredis', hasRedis, 'redis-server', durableRedis],
  ['redis', hasRedis, 'redis-server', durableRedis],
  ['pg', hasPostgres, "PostgreSQL's initdb", startPostgres],
]

for (const [STORE, isThere, need, startServer] of setups) {
  describeIf(isThere, need, `a store killed under load, through ${STORE}`, () => {
    test('gives 503s, recovers, and has every write that was reported', { timeout: 90_000 }, async () => {
      const server = await startServer()
      const site = await startSite({ STORE, STORE_URL: server.url, NAME: 'sessions', TIMEOUT: '400ms' })
      const patiently = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 })
      const succeeding = (...request) =>
        patiently(async () => {
          const response = await site(...request)
          expect(response.status).toBe(200)
          return response
        })
      const { cookie } = await succeeding('login/ada')

      const saved = []
      const failures = []
      let isOver = false
      const lanes = times(8, async (lane) => {
        for (let index = 0; !isOver; index++) {
          const key = `${lane}-${index}`
          const { status, code } = await site(`set/${key}`, cookie)
          if (status === 200) saved.push(key)
          else failures.push(`${status} ${code}`)
        }
      })
      const grows = (list, by, from = list.length) => patiently(() => expect(list.length).toBeGreaterThan(from + by))
      try {
        await grows(saved, 50)
        await server.kill()
        await grows(failures, 16)
        await server.start()
        await grows(saved, 50)
      } finally {
        isOver = true
        await Promise.all(lanes)
      }

      expect(new Set(failures)).toEqual(new Set(['503 PW_SESSION_STORE']))
      const { result } = await succeeding('data', cookie)
      expect([result.userId, saved.filter((key) => !result[key])]).toEqual(['ada', []])
    })
  })
}

describe.each(['delete', 'wal'])('SQLite with the journal mode %s', (JOURNAL) => {
  const createEnv = () => ({ STORE: 'libsql', STORE_URL: join(folderWith(), 'sessions.db'), JOURNAL })

  test('is whole after its process is killed while writing', async () => {
    const env = createEnv()
    let site = await startSite(env)
    const { cookie } = await site('pair')
    for (const delay of [20, 45, 70]) {
      const { result: pid } = await site('pid')
      let reported = 1
      const writers = times(3, async () => {
        for (;;) reported = Math.max((await site('pair', cookie)).result, reported)
      })
      await Promise.allSettled([...writers, setTimeout(delay).then(() => process.kill(pid, 'SIGKILL'))])

      site = await startSite(env)
      const { left, right } = (await site('data', cookie)).result
      expect(left.count).toBeGreaterThanOrEqual(reported)
      expect(left).toEqual(right)
    }
    const db = new Database(env.STORE_URL)
    expect(db.prepare('PRAGMA integrity_check').all()).toEqual([{ integrity_check: 'ok' }])
    db.close()
  })

  test('loses no write of two processes', async () => {
    const env = createEnv()
    const sites = [await startSite(env), await startSite(env)]
    const { cookie } = await sites[0]('set/first')
    await Promise.all(times(60, (index) => sites[index % 2](`set/key${index}`, cookie)))
    expect(Object.keys((await sites[1]('data', cookie)).result)).toHaveLength(61)
  })
})
