import { andThen, applyChanges, type MaybePromise, type RecordChanges, type SessionRecord } from '@pagewright/core'
import type { OpenedCookie } from '../cookie/format.ts'
import { LAPSED_FIELD, MAX_AGE_FIELD, POLICY_FIELD, REMEMBER_FIELD } from '../record/field-names.ts'
import { createIdHalf, formatId, type IdParts, nextGeneration } from '../record/id.ts'
import { createPolicy, findEnd, findStart, isOutdated } from '../record/policy.ts'
import type { Settings } from '../settings/settings.ts'
import { Fields } from './fields.ts'
import { checkSize, findSurplusFlashes } from './size.ts'

/** A cookie to send. Without `endsAt` it lasts until the browser closes. */
export interface IssuedCookie {
  readonly value: string
  readonly endsAt: number | undefined
  /** The cookie only extends the idle timeout or replaces an old secret, so it can wait for a later response. */
  readonly isRenewal?: boolean
}

export const CLEARED: IssuedCookie = { value: '', endsAt: 0 }

export interface SaveResult {
  /** The session was ended by another request, so nothing was written. */
  readonly isGone?: boolean
  readonly cookie?: IssuedCookie
}

/** The latest time that a `Date` can represent. */
const NEVER = 8.64e15
/** A request that changes nothing only renews the idle timeout once this fraction of it has passed. */
const RENEWAL_FRACTION = 0.1

/** A session's stored record, together with the changes that the request has not saved yet. */
export class Draft {
  readonly fields: Fields
  readonly #settings: Settings
  readonly #lapsedLogin: string | undefined
  #record: SessionRecord | undefined
  #hasOldSecret: boolean
  #unsavedId: IdParts | undefined
  #endsAt: number | undefined
  #mustReissue = false

  constructor(settings: Settings, opened?: OpenedCookie, fields = new Fields(opened?.record?.fields)) {
    this.#settings = settings
    this.#record = opened?.record
    this.#lapsedLogin = opened?.lapsedLogin
    this.#hasOldSecret = opened?.hasOldSecret ?? false
    this.fields = fields
  }

  get id(): string {
    return formatId(this.#idParts())
  }

  /** `undefined` until the session is first saved. */
  get record(): SessionRecord | undefined {
    return this.#record
  }

  get lapsedLogin(): string | undefined {
    return this.#record ? (this.fields.get(LAPSED_FIELD) as string | undefined) : this.#lapsedLogin
  }

  /** Restarts the session's lifetime (`maxAge`) from now. */
  restart(): void {
    this.#endsAt = Date.now() + this.#maxAge()
  }

  /** Whether the session was issued under other settings than today's. */
  isOutdated(): boolean {
    return this.#record !== undefined && isOutdated(this.#record, this.#settings.policy)
  }

  /** Makes the next save apply today's settings, and send the cookie again. */
  reissue(): void {
    this.#mustReissue = true
  }

  /** Saves the changes. Returns `undefined` if there is nothing to write. */
  save(): MaybePromise<SaveResult> | undefined {
    const record = this.#record
    const fields = this.fields.changes()
    if (record === undefined) return fields && this.#create()
    const isDue =
      fields || this.#hasOldSecret || this.#mustReissue || this.#endsAt !== undefined || this.#needsRenewal(record)
    return isDue ? this.#update(record, { fields: fields ?? {} }) : undefined
  }

  /** Saves the changes under a new id. With `userId`, it also binds the session to that user. */
  saveWithNewId(userId?: string): MaybePromise<SaveResult> | undefined {
    const fields = this.fields.changes()
    const record = this.#record
    if (record === undefined) {
      this.#unsavedId = undefined
      return fields && this.#create(userId)
    }
    const generation = userId === undefined ? nextGeneration(record.generation) : createIdHalf()
    return this.#update(record, { fields: fields ?? {}, userId, generation })
  }

  #create(userId?: string): MaybePromise<SaveResult> {
    this.fields.set(LAPSED_FIELD, this.#lapsedLogin)
    const given = { fields: this.fields.changes() ?? {}, userId }
    const createdAt = Date.now()
    const times = { createdAt, idleUntil: this.#idleUntil(), endsAt: this.#endsAt ?? createdAt + this.#maxAge() }
    const fields = { [POLICY_FIELD]: this.#formatPolicy(this.#maxAge()) }
    const { record, changes } = this.#apply({ ...this.#idParts(), ...times, userId: null, fields }, given)
    const cookie = this.#createCookie(record)
    checkSize(record, changes.fields)
    return andThen(this.#settings.store?.create(record), () => this.#markSaved(record, changes, cookie))
  }

  #update(before: SessionRecord, given: RecordChanges): MaybePromise<SaveResult> {
    const { store } = this.#settings
    const applied = this.#apply(before, { ...given, idleUntil: this.#idleUntil(), endsAt: this.#endsAt })

    // With a store, the cookie is only resent when it changes. Otherwise a slow response could overwrite a newer
    // cookie. A reissued one cannot wait as a renewal does, because the store notes it as sent.
    const cookieChanges =
      given.generation !== undefined ||
      this.#endsAt !== undefined ||
      (store ? this.#mustReissue : Object.keys(applied.changes.fields).length > 0)
    const changes = cookieChanges || !store ? this.#addPolicy(before, applied.changes) : applied.changes
    const record = changes === applied.changes ? applied.record : applyChanges(before, changes)
    const cookie =
      cookieChanges || !store || this.#hasOldSecret ? this.#createCookie(record, !cookieChanges) : undefined
    checkSize(record, applied.changes.fields)
    return andThen(store ? store.update(before.key, before.generation, changes) : true, (isWritten) =>
      isWritten ? this.#markSaved(record, changes, cookie) : { isGone: true },
    )
  }

  /** Adds today's settings to changes whose cookie will carry them to the browser. */
  #addPolicy(before: SessionRecord, changes: RecordChanges): RecordChanges {
    const { policy } = this.#settings
    const isRestarted = changes.endsAt !== undefined
    if (!isRestarted && !isOutdated(before, policy)) return changes
    const endsAt = changes.endsAt ?? findEnd(before, policy)
    const maxAge = isRestarted ? this.#maxAge() : Math.min(policy.maxAge, endsAt - findStart(before, policy))
    const fields = { ...changes.fields, [POLICY_FIELD]: this.#formatPolicy(maxAge) }
    if (!isRestarted && endsAt === before.endsAt) return { ...changes, fields }
    return { ...changes, fields, endsAt, userId: changes.userId ?? before.userId ?? undefined }
  }

  #formatPolicy(maxAge: number): string {
    return createPolicy(maxAge, this.#settings.policy.cookie).text
  }

  /**
   * Applies the changes, and drops the oldest flash messages if there are too many or the session would be too large.
   */
  #apply(before: SessionRecord, given: RecordChanges): { record: SessionRecord; changes: RecordChanges } {
    const record = applyChanges(before, given)
    const surplus = findSurplusFlashes(record, given.fields, this.#settings.cookieFormat)
    if (surplus.length === 0) return { record, changes: given }
    for (const name of surplus) this.fields.set(name, undefined)
    const changes = { ...given, fields: this.fields.changes() ?? {} }
    return { record: applyChanges(before, changes), changes }
  }

  #markSaved(record: SessionRecord, changes: RecordChanges, cookie: IssuedCookie | undefined): SaveResult {
    this.#record = record
    this.#hasOldSecret = false
    this.#mustReissue = false
    if (this.#endsAt === record.endsAt) this.#endsAt = undefined
    this.fields.markSaved(changes.fields)
    return { cookie }
  }

  #createCookie(record: SessionRecord, isRenewal = false): IssuedCookie {
    const { cookieFormat, cookie } = this.#settings
    const isPersistent = cookie.persistent || MAX_AGE_FIELD in record.fields || REMEMBER_FIELD in record.fields
    return { value: cookieFormat.createCookie(record), endsAt: isPersistent ? record.endsAt : undefined, isRenewal }
  }

  #idParts(): IdParts {
    if (this.#record) return this.#record
    this.#unsavedId ??= { key: createIdHalf(), generation: createIdHalf() }
    return this.#unsavedId
  }

  #maxAge(): number {
    const own = this.fields.get(MAX_AGE_FIELD) ?? this.fields.get(REMEMBER_FIELD)
    return typeof own === 'number' ? own : this.#settings.policy.maxAge
  }

  #idleUntil(): number {
    const { idleTimeout } = this.#settings
    return idleTimeout === undefined || this.fields.has(REMEMBER_FIELD) ? NEVER : Date.now() + idleTimeout
  }

  /** Compares the absolute difference, so that lowering `idleTimeout` also shortens existing sessions. */
  #needsRenewal(record: SessionRecord): boolean {
    return Math.abs(this.#idleUntil() - record.idleUntil) > (this.#settings.idleTimeout ?? 0) * RENEWAL_FRACTION
  }
}
