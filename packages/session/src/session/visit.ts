import type { Opened } from '../cookie/carrier.ts'
import { type Duration, millisecondsOf } from '../duration.ts'
import { ArgumentError, quote } from '../errors.ts'
import { andThen, isPromise, type MaybePromise } from '../maybe-promise.ts'
import type { Settings } from '../settings.ts'
import { Draft, type IssuedCookie, type Outcome } from './draft.ts'
import { dataField, isDataField, keyOf, MAX_AGE_FIELD } from './field-names.ts'
import type { Fields } from './fields.ts'
import { addFlash, takeAllFlash, takeFlash } from './flash.ts'
import { type UserId, userKeyOf } from './id.ts'

const USER_FIELD = dataField('userId')
const CLEARED: IssuedCookie = { value: '', endsAt: 0 }

/** What one request does with its session. `Session` describes the methods that apps call. */
export class Visit {
  /** The cookie that the response has to carry. */
  cookie: IssuedCookie | undefined
  /** Why a write failed. Nothing more is written after that. */
  failure: Error | undefined
  /** Hears of each change before it is made, and may refuse it by throwing. */
  beforeChange: (() => void) | undefined

  readonly #settings: Settings
  readonly #supersededKey: string | undefined
  #draft: Draft
  /** The last of the writes that are under way. They run in order, even if the app does not await them. */
  #writing: Promise<void> | undefined

  constructor(settings: Settings, opened?: Opened) {
    this.#settings = settings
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

  flash(type?: string, message?: unknown): unknown {
    const { fields } = this.#draft
    if (type === undefined) return takeAllFlash(fields)
    if (message === undefined) return takeFlash(fields, type)
    this.beforeChange?.()
    return addFlash(fields, type, message)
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
      const kept = keep.map(dataField)
      if (!kept.includes(USER_FIELD)) return this.#restartWith(draft.fields.only(kept))
      for (const name of draft.fields.names()) {
        if (!kept.includes(name) && name !== MAX_AGE_FIELD) draft.fields.set(name, undefined)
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
    this.cookie = outcome?.cookie ?? this.cookie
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

/** Other session libraries take callbacks. One that is never called would leave the request hanging. */
function refuseCallback(method: string, [first]: unknown[]): void {
  if (typeof first === 'function')
    throw new ArgumentError(method, 'takes no callback. Await the promise that it returns.')
}
