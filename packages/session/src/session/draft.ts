import type { Opened } from '../cookie/carrier.ts'
import { quote, SizeError } from '../errors.ts'
import { andThen, type MaybePromise } from '../maybe-promise.ts'
import type { Settings } from '../settings.ts'
import { applyChanges, type RecordChanges, type SessionRecord, sizeOf } from '../stores/store.ts'
import { largestKeyOf, MAX_AGE_FIELD } from './field-names.ts'
import { Fields } from './fields.ts'
import { type IdParts, idOf, nextGeneration, randomHalf } from './id.ts'

/** A cookie to send. Without `endsAt` it lasts until the browser closes. */
export interface IssuedCookie {
  readonly value: string
  readonly endsAt: number | undefined
}

export interface Outcome {
  /** The session had ended in the meantime, so nothing was written. */
  readonly isGone?: boolean
  readonly cookie?: IssuedCookie
}

/** The last moment that a `Date` can hold. */
const NEVER = 8.64e15
const MAX_BYTES = 1024 * 1024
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

  #create(changes: RecordChanges): MaybePromise<Outcome> {
    const createdAt = Date.now()
    const times = { createdAt, idleUntil: this.#idleUntil(), endsAt: this.#endsAt ?? createdAt + this.#maxAge() }
    const record = applyChanges({ ...this.#idParts(), ...times, userId: null, fields: {} }, changes)
    const cookie = this.#cookieFor(record)
    checkSize(record, changes)
    return andThen(this.#settings.store?.create(record), () => this.#saved(record, changes, cookie))
  }

  #update(before: SessionRecord, given: RecordChanges): MaybePromise<Outcome> {
    const { store } = this.#settings
    const changes = { ...given, idleUntil: this.#idleUntil(), endsAt: this.#endsAt }
    if (changes.endsAt !== undefined) changes.userId ??= before.userId ?? undefined
    const record = applyChanges(before, changes)

    // A cookie that only names the session is not sent again: a slow response would replace a newer one.
    const isNews = !store || this.#hasOldSecret || changes.generation !== undefined || changes.endsAt !== undefined
    const cookie = isNews ? this.#cookieFor(record) : undefined
    checkSize(record, changes)
    return andThen(store ? store.update(before.key, before.generation, changes) : true, (isWritten) =>
      isWritten ? this.#saved(record, changes, cookie) : { isGone: true },
    )
  }

  #saved(record: SessionRecord, changes: RecordChanges, cookie: IssuedCookie | undefined): Outcome {
    this.#record = record
    this.#hasOldSecret = false
    if (this.#endsAt === record.endsAt) this.#endsAt = undefined
    this.fields.markSaved(changes.fields)
    return { cookie }
  }

  #cookieFor(record: SessionRecord): IssuedCookie {
    const { carrier, cookie } = this.#settings
    const isPersistent = cookie.persistent || MAX_AGE_FIELD in record.fields
    return { value: carrier.cookieFor(record), endsAt: isPersistent ? record.endsAt : undefined }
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

/** Parallel writes can together pass the limit. Such a session can still be read, renewed and made smaller. */
function checkSize(record: SessionRecord, changes: RecordChanges): void {
  if (Object.values(changes.fields).every((text) => text === null)) return
  const bytes = sizeOf(record)
  if (bytes <= MAX_BYTES) return
  const remedy = `The limit is ${MAX_BYTES} bytes: keep large data in a database, and only its id in the session.`
  throw new SizeError(bytes, quote(largestKeyOf(record.fields)), remedy)
}
