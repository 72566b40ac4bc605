import { randomBytes } from 'node:crypto'
import { randomHalf } from '../session/id.ts'
import { Visit } from '../session/visit.ts'
import { type Sessions, sessionsOf } from '../sessions.ts'
import { type Settings, settingsOf } from '../settings.ts'
import type { SessionRecord, SessionStore } from '../stores/store.ts'

export type Checks = Readonly<Record<string, (subject: Subject) => Promise<void>>>

/** What a check leaves behind expires by itself. */
const LIFETIME = 120_000

/** A store under test, used as requests use it but without HTTP. */
export class Subject {
  readonly sessions: Sessions
  /** A user that no other run has. */
  readonly user = `user ${randomHalf()}`
  readonly #settings: Settings
  readonly #store: SessionStore | undefined

  constructor(store: SessionStore | undefined) {
    this.#store = store
    this.#settings = settingsOf({ secret: randomBytes(32), store, maxAge: LIFETIME, timeout: '20s' })
    this.sessions = sessionsOf(this.#settings)
  }

  get store(): SessionStore {
    return this.#store as SessionStore
  }

  /** Starts a request. */
  async open(cookie?: string): Promise<Visit> {
    return new Visit(this.#settings, cookie ? await this.#settings.carrier.open(cookie) : undefined)
  }

  /** Makes a whole request, and gives the cookie that the browser has afterwards. */
  async request(cookie: string | undefined, handle: (session: Visit) => unknown): Promise<string> {
    const session = await this.open(cookie)
    await handle(session)
    await session.save()
    return session.cookie?.value ?? cookie ?? ''
  }

  start(data: Record<string, unknown>): Promise<string> {
    return this.request(undefined, (session) => {
      for (const [key, value] of Object.entries(data)) session.set(key, value)
    })
  }

  login(user = this.user): Promise<string> {
    return this.request(undefined, (session) => session.login(user))
  }

  async data(cookie: string | undefined): Promise<Record<string, unknown>> {
    return (await this.open(cookie)).all()
  }

  /** Puts a record straight into the store. */
  async create(overrides: Partial<SessionRecord> = {}): Promise<SessionRecord> {
    const now = Date.now()
    const times = { createdAt: now, idleUntil: now + LIFETIME / 2, endsAt: now + LIFETIME }
    const record = { key: randomHalf(), generation: randomHalf(), userId: null, ...times, fields: {}, ...overrides }
    await this.store.create(record)
    return record
  }
}
