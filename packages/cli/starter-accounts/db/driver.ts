// All that is particular to SQLite. The README has this file for PostgreSQL.
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createClient, LibsqlError } from '@libsql/client'
import { sqliteStore } from '@pagewright/session'
import { type Column, sql } from 'drizzle-orm'
import { drizzle } from 'drizzle-orm/libsql'
import { migrate } from 'drizzle-orm/libsql/migrator'
import { integer } from 'drizzle-orm/sqlite-core'
import Database from 'libsql'
import { settings } from '../settings.ts'

export { index, integer, real, sqliteTable as table, text, unique } from 'drizzle-orm/sqlite-core'
export const dialect = 'sqlite'
export const migrationsTable = '__drizzle_migrations'
export const id = () => integer().primaryKey({ autoIncrement: true })
export const boolean = () => integer({ mode: 'boolean' })
export const timestamp = () => integer({ mode: 'timestamp_ms' })

/** Ignores case. SQLite's LIKE does so only for A to Z, so this lists the cases of each letter: `*[äÄ][rR]*`. */
export function contains(column: Column, text: string) {
  const cases = (letter: string) => [letter.toLowerCase(), letter.toUpperCase()].filter((each) => each.length === 1)
  return sql`${column} glob ${`*${text.replace(/[\p{L}*?[]/gu, (each) => `[${each}${cases(each).join('')}]`)}*`}`
}

/** The columns of the unique constraint that a query has failed on, if it has. */
export function listDuplicateColumns(cause: unknown) {
  if (!(cause instanceof LibsqlError) || cause.extendedCode !== 'SQLITE_CONSTRAINT_UNIQUE') return []
  // The text ends like "users.email".
  return cause.message.match(/(?<=\.)\w+/g) ?? []
}

export function connect(migrations: { migrationsFolder: string }) {
  mkdirSync(settings.dataDir, { recursive: true, mode: 0o700 })
  const client = createClient({ url: pathToFileURL(join(settings.dataDir, 'app.db')).href, timeout: 2000 })
  const db = drizzle(client, { casing: 'snake_case' })
  // Sessions and drafts have a file of their own, so that a transaction of yours never blocks them.
  const sessions = new Database(join(settings.dataDir, 'sessions.db'))
  sessions.exec('PRAGMA busy_timeout = 2000; PRAGMA journal_mode = WAL')

  return {
    db,
    store: sqliteStore(sessions),
    async migrate() {
      await client.execute('PRAGMA journal_mode = WAL')
      await migrate(db, migrations)
    },
    close() {
      client.close()
      sessions.close()
    },
  }
}
