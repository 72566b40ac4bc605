import type { MaybePromise } from '../maybe-promise.ts'

/** A stored session. Times are in milliseconds since 1970, and it has expired once either deadline is reached. */
export interface SessionRecord {
  /** The half of the id that never changes. */
  readonly key: string
  /** The half of the id that `login()` and `regenerate()` replace. */
  readonly generation: string
  readonly userId: string | null
  readonly createdAt: number
  readonly idleUntil: number
  readonly endsAt: number
  /** Names and texts mean nothing to the store. They are valid Unicode, without NUL. */
  readonly fields: Readonly<Record<string, string>>
}

/** `null` removes a field. */
export type FieldChanges = Readonly<Record<string, string | null>>

/** What is absent or `undefined` stays as it is. */
export interface RecordChanges {
  readonly fields: FieldChanges
  readonly generation?: string
  /** A record that has a user never gets another. It is repeated whenever `endsAt` changes. */
  readonly userId?: string
  readonly idleUntil?: number
  readonly endsAt?: number
}

/** Where sessions are kept. An expired record counts as absent. `conformance()` checks an implementation. */
export interface SessionStore {
  read(key: string): MaybePromise<SessionRecord | undefined>
  /** The key is new. */
  create(record: SessionRecord): MaybePromise<void>
  /** In one atomic step: if the record exists and has this generation, applies the changes. Tells whether it did. */
  update(key: string, generation: string, changes: RecordChanges): MaybePromise<boolean>
  /** Tells whether there was a record. */
  delete(key: string): MaybePromise<boolean>
  /** The records of one user, in any order. */
  list?(userId: string): MaybePromise<SessionRecord[]>
  /** Removes a batch of expired records and tells how many. It is called until it says 0, up to 10,000 times. */
  deleteExpired?(): MaybePromise<number>
  /** Called at boot. */
  setup?(): MaybePromise<void>
}

export function expiryOf(record: SessionRecord): number {
  return Math.min(record.idleUntil, record.endsAt)
}

export function isLive(record: SessionRecord): boolean {
  return expiryOf(record) > Date.now()
}

export function sizeOf(record: SessionRecord): number {
  let bytes = 0
  for (const [name, text] of Object.entries(record.fields)) bytes += Buffer.byteLength(name) + Buffer.byteLength(text)
  return bytes
}

export function applyChanges(record: SessionRecord, changes: RecordChanges): SessionRecord {
  return {
    key: record.key,
    generation: changes.generation ?? record.generation,
    userId: changes.userId ?? record.userId,
    createdAt: record.createdAt,
    idleUntil: changes.idleUntil ?? record.idleUntil,
    endsAt: changes.endsAt ?? record.endsAt,
    fields: patchFields(record.fields, changes.fields),
  }
}

export function patchFields(fields: SessionRecord['fields'], changes: FieldChanges): SessionRecord['fields'] {
  const patched = { ...fields }
  for (const [name, text] of Object.entries(changes)) {
    if (text === null) delete patched[name]
    else patched[name] = text
  }
  return patched
}
