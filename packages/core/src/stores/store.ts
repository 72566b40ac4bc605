// The stores that session offers. Drafts keeps its records in them too.
import type { MaybePromise } from '../promises/maybe-promise.ts'

/** A stored session. Times are milliseconds since 1970. It expires at `idleUntil` or `endsAt`, whichever is first. */
export interface SessionRecord {
  /** The half of the id that never changes. */
  readonly key: string
  /** The half of the id that `login()` and `regenerate()` replace. */
  readonly generation: string
  readonly userId: string | null
  readonly createdAt: number
  readonly idleUntil: number
  readonly endsAt: number
  /** Opaque to the store. Names and values are valid Unicode and contain no NUL. */
  readonly fields: Readonly<Record<string, string>>
}

/** `null` removes a field. */
export type FieldChanges = Readonly<Record<string, string | null>>

/** A property that is missing or `undefined` is left unchanged. */
export interface RecordChanges {
  readonly fields: FieldChanges
  readonly generation?: string
  /** Once set, a record's user never changes. It is passed again whenever `endsAt` changes. */
  readonly userId?: string
  readonly idleUntil?: number
  readonly endsAt?: number
}

/** Stores sessions. It must treat an expired record as missing. `conformance()` tests an implementation. */
export interface SessionStore {
  read(key: string): MaybePromise<SessionRecord | undefined>
  /** Inserts a record. Its key is not in the store yet. */
  create(record: SessionRecord): MaybePromise<void>
  /** Atomically inserts a record unless its key has one that has not expired. Returns whether it did. Drafts needs it to serve several processes. */
  createIfAbsent?(record: SessionRecord): MaybePromise<boolean>
  /** Atomically applies the changes if the record exists and has this generation. Returns whether it did. */
  update(key: string, generation: string, changes: RecordChanges): MaybePromise<boolean>
  /** Returns whether the record existed. */
  delete(key: string): MaybePromise<boolean>
  /** The records of one user, in any order. */
  list?(userId: string): MaybePromise<SessionRecord[]>
  /** Removes a batch of expired records and returns how many. It is called until it returns 0, at most 10,000 times. */
  deleteExpired?(): MaybePromise<number>
  /** Called at boot. */
  setup?(): MaybePromise<void>
}

/** The keys of drafts are a letter, a dot and a name. That of a session has no dot. */
export function isDraftsKey(key: string): boolean {
  return key[1] === '.'
}

export function getExpiry(record: SessionRecord): number {
  return Math.min(record.idleUntil, record.endsAt)
}

export function isLive(record: SessionRecord): boolean {
  return getExpiry(record) > Date.now()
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
