import type { Opened } from '../cookie/carrier.ts'
import { andThen, type MaybePromise } from '../maybe-promise.ts'
import type { Settings } from '../settings.ts'
import { applyChanges, type RecordChanges, type SessionRecord } from '../stores/store.ts'
import { MAX_AGE_FIELD } from './field-names.ts'
import { Fields } from './fields.ts'
import { type IdParts, idOf, nextGeneration, randomHalf } from './id.ts'
import { checkSize, findSurplusFlashes } from './size.ts'

/** A cookie to send. Without `endsAt` it lasts until the browser closes. */
export interface IssuedCookie {
  readonly value: string
  readonly endsAt: number | undefined
  /** It only extends the idle timeout or replaces an old secret, so a later response can do that instead. */
  readonly isRenewal?: boolean
}

export const CLEARED: IssuedCookie = { value: '', endsAt: 0 }

export interface Outcome {
  /** The session had ended in the meantime, so nothing was written. */
  readonly isGone?: boolean
  readonly cookie?: IssuedCookie
}

/** The last moment that a `Date` can hold. */
const NEVER = 8.64e15
/** The share of the idle timeout that may pass before a request that only reads has to renew it. */
const RENEWAL_SHARE = 0.1

/** One session's record as it was read, and what a request has done to it since. */
export class Draft {
  readonly fields: Fields
  readonly #settings: Settings
  #record: SessionRecord | undefined
  #hasOldSecret: boolean
  #unsavedId: IdParts | undefined
  #endsAt: number | undefined

  constructor(settings: Settings, opened?: Opened, fields = new Fields(opened?.record?.fields)) {
    this.#settings = settings
    this.#record = opened?.record
    this.#hasOldSecret = opened?.hasOldSecret ?? false
    this.fields = fields
  }

  get id(): string {
    return idOf(this.#idParts())
  }

  /** Absent until the session is first stored. */
  get record(): SessionRecord | undefined {
    return this.#record
  }

  /** Counts the session's lifetime from now. */
  restart(): void {
    this.#endsAt = Date.now() + this.#maxAge()
  }

  /** Writes what has changed, if anything has. */
  save(): MaybePromise<Outcome> | undefined {
    const record = this.#record
    const fields = this.fields.changes()
    if (record === undefined) return fields && this.#create({ fields })
    const isDue = fields || this.#hasOldSecret || this.#endsAt !== undefined || this.#needsRenewal(record)
    return isDue ? this.#update(record, { fields: fields ?? {} }) : undefined
  }

  /** Writes what has changed under a new id, and binds the session to `userId` if there is one. */
  saveWithNewId(userId?: string): MaybePromise<Outcome> | undefined {
    const fields = this.fields.changes()
    const record = this.#record
    if (record === undefined) {
      this.#unsavedId = undefined
      return fields && this.#create({ fields, userId })
    }
    const generation = userId === undefined ? nextGeneration(record.generation) : randomHalf()
    return this.#update(record, { fields: fields ?? {}, userId, generation })
  }

  #create(given: RecordChanges): MaybePromise<Outcome> {
    const createdAt = Date.now()
    const times = { createdAt, idleUntil: this.#idleUntil(), endsAt: this.#endsAt ?? createdAt + this.#maxAge() }
    const { record, changes } = this.#apply({ ...this.#idParts(), ...times, userId: null, fields: {} }, given)
    const cookie = this.#cookieFor(record)
    checkSize(record, changes.fields)
    return andThen(this.#settings.store?.create(record), () => this.#saved(record, changes, cookie))
  }

  #update(before: SessionRecord, given: RecordChanges): MaybePromise<Outcome> {
    const { store } = this.#settings
    const wanted = { ...given, idleUntil: this.#idleUntil(), endsAt: this.#endsAt }
    if (wanted.endsAt !== undefined) wanted.userId ??= before.userId ?? undefined
    const { record, changes } = this.#apply(before, wanted)

    // A cookie that only names the session is not sent again: a slow response would replace a newer one.
    const isNews =
      changes.generation !== undefined ||
      changes.endsAt !== undefined ||
      (!store && Object.keys(changes.fields).length > 0)
    const cookie = isNews || !store || this.#hasOldSecret ? this.#cookieFor(record, !isNews) : undefined
    checkSize(record, changes.fields)
    return andThen(store ? store.update(before.key, before.generation, changes) : true, (isWritten) =>
      isWritten ? this.#saved(record, changes, cookie) : { isGone: true },
    )
  }

  /** Applies the changes, along with the removal of the flash messages that have to give way. */
  #apply(before: SessionRecord, given: RecordChanges): { record: SessionRecord; changes: RecordChanges } {
    const record = applyChanges(before, given)
    const surplus = findSurplusFlashes(record, given.fields, this.#settings.carrier)
    if (surplus.length === 0) return { record, changes: given }
    for (const name of surplus) this.fields.set(name, undefined)
    const changes = { ...given, fields: this.fields.changes() ?? {} }
    return { record: applyChanges(before, changes), changes }
  }

  #saved(record: SessionRecord, changes: RecordChanges, cookie: IssuedCookie | undefined): Outcome {
    this.#record = record
    this.#hasOldSecret = false
    if (this.#endsAt === record.endsAt) this.#endsAt = undefined
    this.fields.markSaved(changes.fields)
    return { cookie }
  }

  #cookieFor(record: SessionRecord, isRenewal = false): IssuedCookie {
    const { carrier, cookie } = this.#settings
    const isPersistent = cookie.persistent || MAX_AGE_FIELD in record.fields
    return { value: carrier.cookieFor(record), endsAt: isPersistent ? record.endsAt : undefined, isRenewal }
  }

  #idParts(): IdParts {
    if (this.#record) return this.#record
    this.#unsavedId ??= { key: randomHalf(), generation: randomHalf() }
    return this.#unsavedId
  }

  #maxAge(): number {
    return (this.fields.get(MAX_AGE_FIELD) as number | undefined) ?? this.#settings.maxAge
  }

  #idleUntil(): number {
    const { idleTimeout } = this.#settings
    return idleTimeout === undefined ? NEVER : Date.now() + idleTimeout
  }

  /** The difference counts both ways, so that a shortened option reaches the sessions that exist. */
  #needsRenewal(record: SessionRecord): boolean {
    return Math.abs(this.#idleUntil() - record.idleUntil) > (this.#settings.idleTimeout ?? 0) * RENEWAL_SHARE
  }
}
