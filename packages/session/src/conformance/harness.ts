import { randomBytes } from 'node:crypto'
import type { SessionRecord, SessionStore } from '@pagewright/core'
import { createIdHalf } from '../record/id.ts'
import { SessionController } from '../session/controller.ts'
import { createSessions, type Sessions } from '../session/sessions.ts'
import { resolveSettings, type Settings } from '../settings/settings.ts'

export type Checks = Readonly<Record<string, (harness: Harness) => Promise<void>>>

/** Short, so that the records that a check leaves behind expire soon. */
const LIFETIME = 120_000

/** Uses the store under test the way requests do, but without HTTP. */
export class Harness {
  readonly sessions: Sessions
  /** A user id that is unique to this check. */
  readonly user = `user ${createIdHalf()}`
  readonly #settings: Settings
  readonly #store: SessionStore | undefined

  constructor(store: SessionStore | undefined) {
    this.#store = store
    this.#settings = resolveSettings({ secret: randomBytes(32), store, maxAge: LIFETIME, timeout: '20s' })
    this.sessions = createSessions(this.#settings)
  }

  get store(): SessionStore {
    return this.#store as SessionStore
  }

  /** Starts a request. */
  async open(cookie?: string): Promise<SessionController> {
    return new SessionController(this.#settings, cookie ? await this.#settings.cookieFormat.open(cookie) : undefined)
  }

  /** Simulates a whole request, and returns the cookie that the browser would have afterwards. */
  async request(cookie: string | undefined, handle: (session: SessionController) => unknown): Promise<string> {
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
    const record = { key: createIdHalf(), generation: createIdHalf(), userId: null, ...times, fields: {}, ...overrides }
    await this.store.create(record)
    return record
  }
}
