import { randomBytes } from 'node:crypto'
import Redis from 'ioredis'
import pg from 'pg'
import { describe, test } from 'vitest'

export const { REDIS_URL, DATABASE_URL } = process.env

/** Describes a suite if what it needs is there. Otherwise it is skipped aloud, which in CI is a failure. */
export function describeIf(isThere, need, name, suite) {
  if (isThere) return describe(name, { tags: 'service' }, suite)
  const notice = `${name}: needs ${need}`
  test(notice, { tags: 'service' }, ({ skip }) => {
    skip(process.env.CI !== 'true', notice)
    throw new Error(`CI may not skip ${notice}`)
  })
}

/** For a suite that needs the environment variable `variable`, if it names one. */
export function describeWith(variable, name, suite) {
  if (variable === undefined) describe(name, suite)
  else describeIf(process.env[variable], variable, name, suite)
}

export const uniqueName = () => `pw_test_${randomBytes(6).toString('hex')}`

export async function dropKeys(prefix) {
  const redis = new Redis(REDIS_URL)
  for await (const keys of redis.scanStream({ match: `${prefix}*`, count: 1000 })) {
    if (keys.length > 0) await redis.del(keys)
  }
  await redis.quit()
}

export async function dropTable(table) {
  const pool = new pg.Pool({ connectionString: DATABASE_URL })
  await pool.query(`DROP TABLE IF EXISTS ${table}`)
  await pool.end()
}
