import { setTimeout } from 'node:timers/promises'
import type { SessionStore } from '@pagewright/core'
import { ArgumentError } from '../errors.ts'
import {
  CLEANUP_BATCH,
  COLUMNS,
  fromRow,
  listInsertValues,
  listUpdateValues,
  REPLACE_COLUMNS,
  type Row,
  resolveTableName,
  type TableOptions,
  VERSION,
} from './table.ts'

/** A `Pool` of the `pg` package. */
export interface PostgresPool {
  query(sql: string, values?: unknown[]): Promise<{ rows: unknown[]; rowCount: number | null }>
}

const EXPIRY = 'least(idle_until, ends_at)'
const IS_LIVE = `version = ${VERSION} AND ${EXPIRY} > $1`
/** The SQLSTATE codes of a serialization failure and a deadlock. The statement was rolled back and can be retried. */
const CONFLICTS: readonly unknown[] = ['40001', '40P01']
const MAX_ATTEMPTS = 60
const MAX_PAUSE = 100

/** Keeps sessions in a table of your PostgreSQL database, which may be `schema.table`. Each write is one statement. */
export function postgresStore(pool: PostgresPool, options: TableOptions = {}): SessionStore {
  if (typeof pool?.query !== 'function')
    throw new ArgumentError('postgresStore()', 'needs a pool, such as new pg.Pool().')
  const names = resolveTableName(options, { withSchema: true }).split('.')
  const table = names.map((name) => `"${name}"`).join('.')
  // Select the JSON as text, so that the app's custom type parsers cannot affect it.
  const select = `SELECT ${COLUMNS}, fields::text FROM ${table}`

  const query = (sql: string, ...values: unknown[]) => queryWithRetries(pool, sql, [Date.now(), ...values])
  const count = async (sql: string, ...values: unknown[]) => (await query(sql, ...values)).rowCount ?? 0
  const find = async (column: string, value: string) =>
    ((await query(`${select} WHERE ${IS_LIVE} AND ${column} = $2`, value)).rows as Row[]).map(fromRow)

  return {
    async setup() {
      // Check first, so that a role without permission to create tables can use one created by a migration.
      const { rowCount } = await pool.query('SELECT 1 WHERE to_regclass($1) IS NOT NULL', [table])
      if (rowCount === 0) await pool.query(buildSchemaSql(table, names.at(-1) as string))
      await find('key', '')
    },
    read: async (key) => (await find('key', key))[0],
    async create(record) {
      const sql = `INSERT INTO ${table} (${COLUMNS}, fields, version) VALUES ($1, $2, $3, $4, $5, $6, $7, ${VERSION})`
      await queryWithRetries(pool, sql, listInsertValues(record))
    },
    async createIfAbsent(record) {
      const sql = `
        INSERT INTO ${table} AS stored (${COLUMNS}, fields, version) VALUES ($2, $3, $4, $5, $6, $7, $8, ${VERSION})
        ON CONFLICT (key) DO UPDATE SET ${REPLACE_COLUMNS} WHERE least(stored.idle_until, stored.ends_at) <= $1`
      return (await count(sql, ...listInsertValues(record))) > 0
    },
    async update(key, generation, changes) {
      const sql = `
        UPDATE ${table} SET generation = coalesce($4, generation), user_id = coalesce($5, user_id),
          idle_until = coalesce($6, idle_until), ends_at = coalesce($7, ends_at),
          fields = jsonb_strip_nulls(fields || $8::jsonb)
        WHERE ${IS_LIVE} AND key = $2 AND generation = $3`
      return (await count(sql, key, generation, ...listUpdateValues(changes))) > 0
    },
    delete: async (key) => (await count(`DELETE FROM ${table} WHERE ${IS_LIVE} AND key = $2`, key)) > 0,
    list: (userId) => find('user_id', userId),
    deleteExpired() {
      const batch = `SELECT key FROM ${table} WHERE ${EXPIRY} <= $1 LIMIT ${CLEANUP_BATCH} FOR UPDATE SKIP LOCKED`
      return count(`DELETE FROM ${table} WHERE key IN (${batch})`)
    },
  }
}

/**
 * At isolation levels above "read committed", parallel writes to a row fail instead of waiting, so they are retried.
 */
async function queryWithRetries(pool: PostgresPool, sql: string, values: unknown[]) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await pool.query(sql, values)
    } catch (error) {
      if (attempt === MAX_ATTEMPTS || !CONFLICTS.includes((error as { code?: string } | null)?.code)) throw error
      await setTimeout(Math.random() * Math.min(2 ** attempt, MAX_PAUSE))
    }
  }
}

/**
 * Runs as one transaction. It takes a lock because `IF NOT EXISTS` alone fails when several processes start at once.
 */
function buildSchemaSql(table: string, name: string): string {
  return `
    SELECT pg_advisory_xact_lock(hashtext('pagewright/session'));
    CREATE TABLE IF NOT EXISTS ${table} (
      key text PRIMARY KEY, version smallint NOT NULL, generation text NOT NULL, user_id text,
      created_at bigint NOT NULL, idle_until bigint NOT NULL, ends_at bigint NOT NULL, fields jsonb NOT NULL
    );
    CREATE INDEX IF NOT EXISTS "${name}_user" ON ${table} (user_id) WHERE user_id IS NOT NULL;
    CREATE INDEX IF NOT EXISTS "${name}_expiry" ON ${table} (${EXPIRY})`
}
