import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { sql } from 'drizzle-orm'
import { connect, migrationsTable } from './driver.ts'

const migrations = { migrationsFolder: fileURLToPath(new URL('migrations', import.meta.url)) }
const connection = connect(migrations)

export const { db, store, close } = connection

/** Drizzle's own error names no file. */
export async function migrate() {
  try {
    await connection.migrate()
  } catch (error) {
    const files = await listPending().catch(() => [])
    if (files.length === 0 || !(error instanceof Error)) throw error
    const { message } = error.cause instanceof Error ? error.cause : error
    const advice = 'Nothing was changed. Read the SQL and correct it: a generated migration can be wrong.'
    throw new Error(`The migration ${files.join(' or ')} has failed: ${message}\n${advice}`, { cause: error })
  }
}

async function listPending() {
  const [last] = await db.select({ when: sql`max(created_at)` }).from(sql.raw(migrationsTable))
  const journal = readFileSync(join(migrations.migrationsFolder, 'meta/_journal.json'), 'utf8')
  const entries: { when: number; tag: string }[] = JSON.parse(journal).entries
  return entries.filter(({ when }) => when > Number(last?.when)).map(({ tag }) => `db/migrations/${tag}.sql`)
}
