import type { Opened } from '../cookie/carrier.ts'
import { type Duration, millisecondsOf } from '../duration.ts'
import { ArgumentError, quote } from '../errors.ts'
import { andThen, isPromise, type MaybePromise } from '../maybe-promise.ts'
import type { Settings } from '../settings.ts'
import type { SessionRecord } from '../stores/store.ts'
import { decode } from './codec.ts'
import { CLEARED, Draft, type IssuedCookie, type Outcome } from './draft.ts'
import { dataField, isDataField, isFlashField, keyOf, MAX_AGE_FIELD } from './field-names.ts'
import type { Fields } from './fields.ts'
import { Flashes, type Reader } from './flash.ts'
import { type UserId, userKeyOf } from './id.ts'

const USER_FIELD = dataField('userId')
/** Where `login()`, apps that do without it, and `@fastify/passport` keep who is logged in. */
const LOGIN_FIELDS = [USER_FIELD, dataField('user'), dataField('passport')]
const NO_LOGIN: readonly unknown[] = [undefined, null, false, 'null', 'false']

/** What one request does with its session. `Session` describes the methods that apps call. */
export class Visit {
  /** The cookie that the response has to carry. */
  cookie: IssuedCookie | undefined
  /** Why a write failed. Nothing more is written after that. */
  failure: Error | undefined
  /** Hears of each change before it is made, and may refuse it by throwing. */
  beforeChange: (() => void) | undefined
  /** Tells whether the code that runs now prints into the fragment that will be sent. */
  isInFragment: (() => boolean) | undefined

  readonly #settings: Settings
  readonly #opened: SessionRecord | undefined
  readonly #supersededKey: string | undefined
  #draft: Draft
  #flashes: Flashes | undefined
  /** The last of the writes that are under way. They run in order, even if the app does not await them. */
  #writing: Promise<void> | undefined

  constructor(settings: Settings, opened?: Opened) {
    this.#settings = settings
    this.#opened = opened?.record
    this.#supersededKey = opened?.supersededKey
    this.#draft = new Draft(settings, opened)
  }

  get id(): string {
    return this.#draft.id
  }

  get(key: string): unknown {
    return this.#draft.fields.get(dataField(key))
  }

  has(key: string): boolean {
    return this.#draft.fields.has(dataField(key))
  }

  set(key: string, value: unknown): void {
    if (value === undefined && !this.has(key)) return
    this.beforeChange?.()
    this.#draft.fields.set(dataField(key), value)
  }

  delete(key: string): void {
    this.set(key, undefined)
  }

  keys(): string[] {
    return this.#draft.fields.names().filter(isDataField).map(keyOf)
  }

  all(): Record<string, unknown> {
    return Object.fromEntries(this.keys().map((key) => [key, this.get(key)]))
  }

  /** Whether someone was logged in when the request came. `key` is one more that holds a login. */
  wasLoggedIn(key?: string): boolean {
    const record = this.#opened
    return record !== undefined && listLoginFields(key).some((name) => isLogin(record.fields[name]))
  }

  isLoggedIn(key?: string): boolean {
    return listLoginFields(key).some((name) => isLogin(this.#draft.fields.peek(name)))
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

  takeFlashes(type: string | undefined, reader: Reader): unknown {
    return this.#currentFlashes().take(type, reader)
  }

  /** Absent unless messages were taken that can still be put back. */
  get unsettledFlashes(): Flashes | undefined {
    return this.#flashes?.hasTaken && this.#flashes.fields === this.#draft.fields ? this.#flashes : undefined
  }

  /** Whether saving would start a session for nothing but flash messages. */
  hasOnlyNewFlashes(): boolean {
    if (!this.#flashes || this.#draft.record || this.#writing || this.cookie || this.failure) return false
    const names = this.#draft.fields.names()
    return names.length > 0 && names.every(isFlashField)
  }

  /** Takes the messages out, and gives a cookie that holds them as a session with the settings `sealed`. */
  moveFlashes(sealed: Settings): IssuedCookie | undefined {
    const { fields } = this.#draft
    const names = fields.names().filter(isFlashField)
    const other = new Visit(sealed)
    for (const name of names) {
      other.#draft.fields.set(name, fields.get(name))
      fields.set(name, undefined)
    }
    other.flush()
    this.failure = other.failure
    return other.cookie
  }

  /** They keep their names, so parallel requests that adopt the same messages store them once. */
  adoptFlashes(stored: SessionRecord['fields']): void {
    for (const [name, text] of Object.entries(stored)) this.#draft.fields.set(name, decode(text))
  }

  setMaxAge(maxAge: Duration): void {
    const refuse = (reason: string) =>
      new ArgumentError('The argument of setMaxAge()', `${reason}, not ${quote(maxAge)}.`)
    const milliseconds = millisecondsOf(maxAge, refuse)
    this.beforeChange?.()
    this.#draft.fields.set(MAX_AGE_FIELD, milliseconds)
    this.#draft.restart()
  }

  login(userId: UserId): Promise<void> {
    const user = userKeyOf(userId, 'login()')
    this.beforeChange?.()
    // One user never inherits the data of another.
    const { record, fields } = this.#draft
    if (record?.userId && record.userId !== user) void this.#replace(fields.assigned())

    const draft = this.#draft
    draft.fields.set(USER_FIELD, userId)
    draft.restart()
    return this.#enqueue(async () => {
      if (!this.#note(await draft.saveWithNewId(user))) {
        // The user has just proved who they are, so they get a session, but nothing from the one that ended.
        this.#note(await this.#succeed(draft, draft.fields.assigned()).saveWithNewId(user))
      }
    })
  }

  regenerate(keep?: readonly string[]): Promise<void> {
    if (keep !== undefined && !Array.isArray(keep)) {
      throw new ArgumentError('regenerate()', `takes a list of keys to keep, not ${quote(keep)}. It returns a promise.`)
    }
    this.beforeChange?.()
    const draft = this.#draft
    if (keep !== undefined) {
      const kept = new Set(keep.map(dataField))
      this.#flashes?.commit()
      if (!kept.has(USER_FIELD)) return this.#restartWith(draft.fields.only(kept))
      for (const name of draft.fields.names()) {
        if (!kept.has(name) && name !== MAX_AGE_FIELD) draft.fields.set(name, undefined)
      }
    }
    return this.#enqueue(async () => {
      if (!this.#note(await draft.saveWithNewId())) this.#succeed(draft)
    })
  }

  destroy(...none: unknown[]): Promise<void> {
    refuseCallback('destroy()', none)
    this.beforeChange?.()
    const key = this.#supersededKey
    if (key !== undefined) void this.#enqueue(async () => void (await this.#settings.store?.delete(key)))
    return this.#replace()
  }

  save(...none: unknown[]): Promise<void> {
    refuseCallback('save()', none)
    this.#flashes?.commit()
    return this.#enqueue(async () => void this.#note(await this.#draft.save()))
  }

  /** Like `save()`, but gives a promise only if there is something to wait for, and reports through `failure`. */
  flush(): MaybePromise<void> {
    if (this.#writing) return this.save().catch(() => {})
    if (this.failure) return
    try {
      const saving = andThen(this.#draft.save(), (outcome) => void this.#note(outcome))
      if (isPromise(saving)) return this.#enqueue(() => saving).catch(() => {})
    } catch (error) {
      this.failure = error as Error
    }
  }

  /** Whether a change has been made that no write is going to pick up. */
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

  /** Ends the session and starts another. `onGone` is called if it had ended already. */
  #replace(fields?: Fields, onGone?: () => void): Promise<void> {
    const draft = this.#draft
    const { store } = this.#settings
    this.#succeed(draft, fields)
    return this.#enqueue(async () => {
      if (draft.record && store && !(await store.delete(draft.record.key))) onGone?.()
      this.cookie = CLEARED
    })
  }

  /** Carries values over to a new session, unless a logout came first. */
  #restartWith(fields: Fields): Promise<void> {
    const carried = fields.names()
    return this.#replace(fields, () => {
      for (const name of carried) fields.set(name, undefined)
    })
  }

  #succeed(ended: Draft, fields?: Fields): Draft {
    const draft = new Draft(this.#settings, undefined, fields)
    if (this.#draft === ended) this.#draft = draft
    return draft
  }

  /** Tells whether the session was still there. */
  #note(outcome: Outcome | undefined): boolean {
    const cookie = outcome?.cookie
    // A renewal carries whatever the cookie before it had to.
    if (cookie) this.cookie = this.cookie?.isRenewal === false ? { ...cookie, isRenewal: false } : cookie
    return !outcome?.isGone
  }

  #enqueue(write: () => Promise<void>): Promise<void> {
    const run = () => (this.failure ? Promise.reject(this.failure) : write())
    const result = this.#writing ? this.#writing.then(run) : run()
    const settle = (error?: unknown) => {
      this.failure ??= error as Error | undefined
      if (this.#writing === writing) this.#writing = undefined
    }
    const writing = result.then(settle, settle)
    this.#writing = writing
    return result
  }
}

/** Takes a value or its stored text. Apps also log out by assigning `null` or `false`. */
const isLogin = (value: unknown) => !NO_LOGIN.includes(value)

function listLoginFields(key: string | undefined): readonly string[] {
  return typeof key === 'string' ? [...LOGIN_FIELDS, dataField(key)] : LOGIN_FIELDS
}

/** Other session libraries take callbacks. One that is never called would leave the request hanging. */
function refuseCallback(method: string, [first]: unknown[]): void {
  if (typeof first === 'function')
    throw new ArgumentError(method, 'takes no callback. Await the promise that it returns.')
}
