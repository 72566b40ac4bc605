import type { RecordChanges, SessionRecord } from '@pagewright/core'
import { OptionError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { assertKnownOptions } from '../input/known-options.ts'

// Shared by the SQLite and PostgreSQL stores. Both keep one row per session, with the fields as a JSON object.

export interface TableOptions {
  /** Created at boot if it is missing. Default: `'pagewright_sessions'`. */
  table?: string
}

export interface Row {
  readonly key: string
  readonly generation: string
  readonly user_id: string | null
  readonly created_at: number | bigint | string
  readonly idle_until: number | bigint | string
  readonly ends_at: number | bigint | string
  readonly fields: string
}

export const VERSION = 1
export const COLUMNS = 'key, generation, user_id, created_at, idle_until, ends_at'
/** The part of an upsert that puts a new record in the place of an expired one. */
export const REPLACE_COLUMNS = ['generation', 'user_id', 'created_at', 'idle_until', 'ends_at', 'fields', 'version']
  .map((column) => `${column} = excluded.${column}`)
  .join(', ')
export const CLEANUP_BATCH = 1000

/**
 * Only plain names are allowed, because a table name cannot be a query parameter. The length limit leaves room for the
 * suffixes of the index names.
 */
export function resolveTableName(options: TableOptions, { withSchema = false } = {}): string {
  assertKnownOptions(options, ['table'])
  const { table = 'pagewright_sessions' } = options
  const names = typeof table === 'string' ? table.split('.') : ['']
  if (names.length <= (withSchema ? 2 : 1) && names.every((name) => /^[a-z_]\w{0,55}$/i.test(name))) return table
  throw new OptionError('table', `must be a name of up to 56 letters, digits and underscores, not ${quote(table)}.`)
}

export function fromRow(row: Row): SessionRecord {
  return {
    key: row.key,
    generation: row.generation,
    userId: row.user_id,
    createdAt: Number(row.created_at),
    idleUntil: Number(row.idle_until),
    endsAt: Number(row.ends_at),
    fields: JSON.parse(row.fields),
  }
}

/** Returns the values for `COLUMNS`, followed by `fields`. */
export function listInsertValues({ key, generation, userId, createdAt, idleUntil, endsAt, fields }: SessionRecord) {
  return [key, generation, userId, createdAt, idleUntil, endsAt, JSON.stringify(fields)]
}

/** Returns the values for `generation`, `user_id`, `idle_until`, `ends_at` and `fields`. `null` means unchanged. */
export function listUpdateValues({ generation, userId, idleUntil, endsAt, fields }: RecordChanges) {
  return [generation ?? null, userId ?? null, idleUntil ?? null, endsAt ?? null, JSON.stringify(fields)]
}
