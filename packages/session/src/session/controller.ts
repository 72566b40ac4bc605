import {
  andThen,
  type Duration,
  isThenable,
  type MaybePromise,
  parseDuration,
  type SessionRecord,
  toUserId,
  type Visitor,
} from '@pagewright/core'
import type { OpenedCookie } from '../cookie/format.ts'
import { ArgumentError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { decode } from '../record/codec.ts'
import {
  decodeFieldName,
  isDataField,
  isFlashField,
  LAPSED_FIELD,
  MAX_AGE_FIELD,
  PAIRED_FIELD,
  REMEMBER_FIELD,
  SHARED_FIELD,
  toDataField,
} from '../record/field-names.ts'
import { nameLogin, normalizeUserId, type UserId } from '../record/id.ts'
import type { Settings } from '../settings/settings.ts'
import { CLEARED, Draft, type IssuedCookie, type SaveResult } from './draft.ts'
import { Exposure } from './exposure.ts'
import type { Fields } from './fields.ts'
import { Flashes, type FlashReader } from './flash.ts'
import { hasLogin, PASSPORT_FIELD, SessionVisitor, USER_FIELD } from './login.ts'
import { type LoginOptions, readRemember } from './remember.ts'

/**
 * Implements the session of one request. `request.session` is a proxy for it, and `Session` documents the public
 * methods.
 */
export class SessionController {
  /** How often the app has looked into the session. */
  reads = 0
  /** The cookie that the response must set. */
  cookie: IssuedCookie | undefined
  /** The error from a failed write. Once it is set, nothing more is written. */
  writeError: Error | undefined
  /** Called before each change. It can throw to prevent the change. `needsCookie` is for one that a store cannot make alone. */
  beforeChange: ((needsCookie?: boolean) => void) | undefined
  /** Returns whether the template code that is running now is inside the fragment that will be sent. */
  isInFragment: (() => boolean) | undefined
  /** Returns whether the response asks to be public. Flash messages from earlier requests then wait for another. */
  isForPublicPage: (() => boolean) | undefined
  readonly exposure = new Exposure()
  /** The session as it was when the request arrived. */
  readonly opened: SessionRecord | undefined

  readonly #settings: Settings
  readonly #supersededKey: string | undefined
  #draft: Draft
  #flashes: Flashes | undefined
  /** The end of the queue of pending writes. Writes run in order, even if the app does not await them. */
  #writing: Promise<void> | undefined

  constructor(settings: Settings, opened?: OpenedCookie) {
    this.#settings = settings
    this.opened = opened?.record
    this.#supersededKey = opened?.supersededKey
    this.#draft = new Draft(settings, opened)
  }

  get id(): string {
    const isHidden = !this.exposure.read(this.hasRecord) && this.hasRecord
    return (isHidden ? new Draft(this.#settings) : this.#draft).id
  }

  /** The session as it was last saved. */
  get record(): SessionRecord | undefined {
    return this.#draft.record
  }

  /** Whether the visitor has a session. */
  get hasRecord(): boolean {
    return this.#draft.record !== undefined
  }

  /** Whether there is no session, and nothing has been put into a new one. */
  get isEmpty(): boolean {
    return !this.hasRecord && this.#draft.fields.names().length === 0
  }

  /** Whether a change can be saved without sending a cookie. */
  get isStored(): boolean {
    return this.#settings.store !== undefined && this.hasRecord
  }

  get(key: string): unknown {
    const value = this.#draft.fields.get(toDataField(key))
    return this.exposure.read(value !== undefined) ? value : undefined
  }

  has(key: string): boolean {
    return this.exposure.read(this.#draft.fields.has(toDataField(key)))
  }

  set(key: string, value: unknown): void {
    const { fields, record } = this.#draft
    const name = toDataField(key)
    if (value === undefined && !fields.has(name)) return
    this.beforeChange?.()
    const isPaired = (name === USER_FIELD || name === PASSPORT_FIELD) && fields.has(PAIRED_FIELD)
    const endsPair = isPaired && toUserId(value) !== toUserId(fields.get(name))
    fields.set(name, value)
    // Passport's logout knows nothing of the `userId` that the move has added, and the other way round.
    if (endsPair) {
      fields.set(name === USER_FIELD ? PASSPORT_FIELD : USER_FIELD, undefined)
      fields.set(PAIRED_FIELD, undefined)
    }
    // Some apps log out by removing the key. Whoever uses the browser next has not asked to be remembered.
    if (name === USER_FIELD && fields.has(REMEMBER_FIELD) && toUserId(value) !== record?.userId) {
      fields.set(REMEMBER_FIELD, undefined)
      this.#draft.restart()
    }
  }

  delete(key: string): void {
    // In @fastify/secure-session, this is how to log out.
    if (key === undefined) throw new ArgumentError('delete()', 'needs the key to remove. To log out, await destroy().')
    this.set(key, undefined)
  }

  keys(): string[] {
    const names = this.#draft.fields.names().filter(isDataField)
    return this.exposure.read(names.length > 0) ? names.map(decodeFieldName) : []
  }

  all(): Record<string, unknown> {
    return Object.fromEntries(this.keys().map((key) => [key, this.get(key)]))
  }

  /** Whether a user was logged in when the request arrived. `key` is an extra session key to check for a login. */
  wasLoggedIn(key?: string): boolean {
    const record = this.opened
    return record !== undefined && hasLogin((name) => record.fields[name], key)
  }

  isLoggedIn(key?: string): boolean {
    return hasLogin((name) => this.#draft.fields.peek(name), key)
  }

  describeVisitor(): Visitor {
    return new SessionVisitor(this.#draft, this.#settings.policy)
  }

  /** Whether `login()` has put another user in the place of the one who sent the request. */
  hasOtherUser(): boolean {
    const before = this.opened?.userId ?? null
    return before !== null && before !== this.#draft.record?.userId
  }

  flash(type?: string, message?: unknown): unknown {
    if (type === undefined || message === undefined) {
      return this.takeFlashes(type, { isForTemplate: false, isInFragment: this.isInFragment?.() ?? false })
    }
    this.beforeChange?.()
    return this.#currentFlashes().add(type, message)
  }

  hasFlashes(): boolean {
    return this.#draft.fields.names().some(isFlashField)
  }

  takeFlashes(type: string | undefined, reader: FlashReader): unknown {
    const skipsEarlier = reader.skipsEarlier || (this.hasFlashes() && this.isForPublicPage?.())
    const taken = this.#currentFlashes().take(type, { ...reader, skipsEarlier })
    if (Object.keys(taken).length > 0) this.exposure.wasShown = true
    return taken
  }

  /** `undefined` unless messages have been read that can still be put back. */
  get unsettledFlashes(): Flashes | undefined {
    return this.#flashes?.hasTaken && this.#flashes.fields === this.#draft.fields ? this.#flashes : undefined
  }

  /** Whether saving would create a new session that holds only flash messages. */
  hasOnlyNewFlashes(): boolean {
    if (!this.#flashes || this.#draft.record || this.#writing || this.cookie || this.writeError) return false
    const names = this.#draft.fields.names()
    return names.length > 0 && names.every(isFlashField)
  }

  /** Removes the flash messages, and returns a cookie that holds them. `sealed` are the settings of that cookie. */
  moveFlashes(sealed: Settings): IssuedCookie | undefined {
    const { fields } = this.#draft
    const names = fields.names().filter(isFlashField)
    const other = new SessionController(sealed)
    for (const name of names) {
      other.#draft.fields.set(name, fields.get(name))
      fields.set(name, undefined)
    }
    other.flush()
    this.writeError = other.writeError
    return other.cookie
  }

  /** Adds the messages from a flash cookie. They keep their field names, so parallel requests store each only once. */
  adoptFlashes(stored: SessionRecord['fields']): void {
    for (const [name, text] of Object.entries(stored)) {
      if (isFlashField(name)) this.#draft.fields.set(name, decode(text))
    }
  }

  setMaxAge(maxAge: Duration): void {
    const createError = (reason: string) =>
      new ArgumentError('The argument of setMaxAge()', `${reason}, not ${quote(maxAge)}.`)
    const milliseconds = parseDuration(maxAge, createError)
    this.beforeChange?.(true)
    this.#draft.fields.set(MAX_AGE_FIELD, milliseconds)
    this.#draft.restart()
  }

  login(userId: UserId, options?: LoginOptions): Promise<void> {
    const user = normalizeUserId(userId, 'login()')
    const remember = readRemember(options)
    this.beforeChange?.(true)
    // When a different user logs in, start a new session so that they do not inherit the previous user's data.
    const { record, fields } = this.#draft
    if (record?.userId && record.userId !== user) void this.#replace(fields.assigned())
    else if (record?.userId && this.wasLoggedIn()) fields.set(LAPSED_FIELD, nameLogin(record))

    const draft = this.#draft
    draft.fields.set(USER_FIELD, userId)
    draft.fields.set(REMEMBER_FIELD, remember)
    draft.fields.set(SHARED_FIELD, undefined)
    if (remember) draft.fields.set(MAX_AGE_FIELD, undefined)
    draft.restart()
    return this.#enqueue(async () => {
      if (!this.#applyResult(await draft.saveWithNewId(user))) {
        // The session ended in the meantime. The login is still valid, so start a new session without the old data.
        this.#applyResult(await this.#startNewDraft(draft, draft.fields.assigned()).saveWithNewId(user))
      }
    })
  }

  regenerate(keep?: readonly string[]): Promise<void> {
    if (keep !== undefined && !Array.isArray(keep)) {
      throw new ArgumentError('regenerate()', `takes a list of keys to keep, not ${quote(keep)}. It returns a promise.`)
    }
    this.beforeChange?.(true)
    const draft = this.#draft
    if (keep !== undefined) {
      const kept = new Set(keep.map(toDataField))
      this.#flashes?.commit()
      if (!kept.has(USER_FIELD)) return this.#restartWith(draft.fields.only(kept))
      for (const name of draft.fields.names()) {
        if (!kept.has(name) && (isDataField(name) || isFlashField(name))) draft.fields.set(name, undefined)
      }
    }
    return this.#enqueue(async () => {
      if (!this.#applyResult(await draft.saveWithNewId())) this.#startNewDraft(draft)
    })
  }

  destroy(...none: unknown[]): Promise<void> {
    assertNoCallback('destroy()', none)
    this.beforeChange?.()
    const key = this.#supersededKey
    if (key !== undefined) void this.#enqueue(async () => void (await this.#settings.store?.delete(key)))
    return this.#replace()
  }

  save(...none: unknown[]): Promise<void> {
    assertNoCallback('save()', none)
    this.#flashes?.commit()
    return this.#enqueue(async () => void this.#applyResult(await this.#draft.save()))
  }

  /**
   * For a login that the app's old processes have too. If this request has ended or replaced it, calls `endOld` after
   * saving, and returns true.
   */
  endSharedLogin(endOld: () => Promise<unknown>): boolean {
    const { fields } = this.#draft
    if (fields.has(SHARED_FIELD) && this.isLoggedIn()) return false
    fields.set(SHARED_FIELD, undefined)
    this.save().catch(() => {})
    this.#enqueue(async () => void (await endOld())).catch(() => {})
    return true
  }

  /** Makes a session that was issued under other settings follow today's, if the response can set its cookie. */
  followSettings(canSetCookie: () => boolean): void {
    if (this.#draft.isOutdated() && canSetCookie()) this.#draft.reissue()
  }

  /** Like `save()`, but only returns a promise if it has to wait, and sets `writeError` instead of throwing. */
  flush(): MaybePromise<void> {
    if (this.#writing) return this.save().catch(() => {})
    if (this.writeError) return
    try {
      const saving = andThen(this.#draft.save(), (result) => void this.#applyResult(result))
      if (isThenable(saving)) return this.#enqueue(() => saving).catch(() => {})
    } catch (error) {
      this.writeError = error as Error
    }
  }

  /** Whether there are changes that no pending write will save. */
  isUnsaved(): boolean {
    try {
      return this.#writing === undefined && this.#draft.fields.changes() !== undefined
    } catch {
      return true
    }
  }

  #currentFlashes(): Flashes {
    const { fields } = this.#draft
    if (this.#flashes?.fields !== fields) this.#flashes = new Flashes(fields)
    return this.#flashes
  }

  /** Deletes the session and starts a new one with `fields`. Calls `onGone` if the session had already ended. */
  #replace(fields?: Fields, onGone?: () => void): Promise<void> {
    const draft = this.#draft
    const { store } = this.#settings
    this.#startNewDraft(draft, fields)
    return this.#enqueue(async () => {
      if (draft.record && store && !(await store.delete(draft.record.key))) onGone?.()
      this.cookie = CLEARED
    })
  }

  /** Moves `fields` to a new session. They are dropped if another request has logged out in the meantime. */
  #restartWith(fields: Fields): Promise<void> {
    const carried = fields.names()
    return this.#replace(fields, () => {
      for (const name of carried) fields.set(name, undefined)
    })
  }

  #startNewDraft(ended: Draft, fields?: Fields): Draft {
    const draft = new Draft(this.#settings, undefined, fields)
    if (this.#draft === ended) this.#draft = draft
    return draft
  }

  /** Keeps the cookie from a save, and returns whether the session still existed. */
  #applyResult(result: SaveResult | undefined): boolean {
    const cookie = result?.cookie
    // If this replaces a cookie that had to be sent, it has to be sent too, even if it is only a renewal.
    if (cookie) this.cookie = this.cookie?.isRenewal === false ? { ...cookie, isRenewal: false } : cookie
    return !result?.isGone
  }

  #enqueue(write: () => Promise<void>): Promise<void> {
    const run = () => (this.writeError ? Promise.reject(this.writeError) : write())
    const result = this.#writing ? this.#writing.then(run) : run()
    const settle = (error?: unknown) => {
      this.writeError ??= error as Error | undefined
      if (this.#writing === writing) this.#writing = undefined
    }
    const writing = result.then(settle, settle)
    this.#writing = writing
    return result
  }
}

/** Other session libraries take callbacks. Ignoring one would leave the request hanging, so throw instead. */
function assertNoCallback(method: string, [first]: unknown[]): void {
  if (typeof first === 'function')
    throw new ArgumentError(method, 'takes no callback. Await the promise that it returns.')
}
