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

type Value = string | number | null

/** An open database in the style of `better-sqlite3`. */
export interface SqliteDatabase {
  exec(sql: string): unknown
  prepare(sql: string): {
    run(...values: Value[]): { changes: number | bigint }
    all(...values: Value[]): unknown[]
  }
}

const BUSY_TIMEOUT = 2000

/** Keeps sessions in a table of your SQLite database. Each write is a single statement. */
export function sqliteStore(db: SqliteDatabase, options: TableOptions = {}): SessionStore {
  if (typeof db?.prepare !== 'function' || typeof db.exec !== 'function') {
    throw new ArgumentError('sqliteStore()', "needs an open database, such as new Database('sessions.db').")
  }
  const table = resolveTableName(options)
  let prepared: ReturnType<typeof prepare> | undefined
  const statements = () => (prepared ??= prepare(db, table))

  return {
    setup: () => void statements(),
    read: (key) => (statements().read.all(key, Date.now()) as Row[]).map(fromRow)[0],
    create: (record) => void statements().create.run(...listInsertValues(record)),
    createIfAbsent: (record) => statements().createIfAbsent.run(...listInsertValues(record), Date.now()).changes > 0,
    update: (key, generation, changes) =>
      statements().update.run(...listUpdateValues(changes), key, generation, Date.now()).changes > 0,
    delete: (key) => statements().delete.run(key, Date.now()).changes > 0,
    list: (userId) => (statements().list.all(userId, Date.now()) as Row[]).map(fromRow),
    deleteExpired: () => Number(statements().deleteExpired.run(Date.now()).changes),
  }
}

function prepare(db: SqliteDatabase, name: string) {
  // Some drivers default to no busy timeout, and would fail at once while another process is writing.
  const [busy] = db.prepare('PRAGMA busy_timeout').all() as { timeout: number | bigint }[]
  if (Number(busy?.timeout) === 0) db.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT}`)

  const table = `"${name}"`
  const expiry = 'min(idle_until, ends_at)'
  db.exec(`
    CREATE TABLE IF NOT EXISTS ${table} (
      key TEXT PRIMARY KEY, version INTEGER NOT NULL, generation TEXT NOT NULL, user_id TEXT,
      created_at INTEGER NOT NULL, idle_until INTEGER NOT NULL, ends_at INTEGER NOT NULL, fields TEXT NOT NULL
    );
    CREATE INDEX IF NOT EXISTS "${name}_user" ON ${table} (user_id) WHERE user_id IS NOT NULL;
    CREATE INDEX IF NOT EXISTS "${name}_expiry" ON ${table} (${expiry})`)

  const isLive = `version = ${VERSION} AND ${expiry} > ?`
  return {
    read: db.prepare(`SELECT ${COLUMNS}, fields FROM ${table} WHERE key = ? AND ${isLive}`),
    create: db.prepare(`INSERT INTO ${table} (${COLUMNS}, fields, version) VALUES (?, ?, ?, ?, ?, ?, ?, ${VERSION})`),
    createIfAbsent: db.prepare(`
      INSERT INTO ${table} (${COLUMNS}, fields, version) VALUES (?, ?, ?, ?, ?, ?, ?, ${VERSION})
      ON CONFLICT (key) DO UPDATE SET ${REPLACE_COLUMNS} WHERE ${expiry} <= ?`),
    update: db.prepare(`
      UPDATE ${table} SET generation = coalesce(?, generation), user_id = coalesce(?, user_id),
        idle_until = coalesce(?, idle_until), ends_at = coalesce(?, ends_at), fields = json_patch(fields, ?)
      WHERE key = ? AND generation = ? AND ${isLive}`),
    delete: db.prepare(`DELETE FROM ${table} WHERE key = ? AND ${isLive}`),
    list: db.prepare(`SELECT ${COLUMNS}, fields FROM ${table} WHERE user_id = ? AND ${isLive}`),
    deleteExpired: db.prepare(
      `DELETE FROM ${table} WHERE key IN (SELECT key FROM ${table} WHERE ${expiry} <= ? LIMIT ${CLEANUP_BATCH})`,
    ),
  }
}
