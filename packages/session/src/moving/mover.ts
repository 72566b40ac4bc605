// Decides which session a request with an old cookie has.
// An old session moves in three steps: create ours under a random id, insert a mark that leads to it, and remove the old one.
// Only the first mark counts, so parallel requests agree on one session, and a slow one cannot create it again after a logout.
import type { SessionRecord, SessionStore } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import type { OpenedCookie } from '../cookie/format.ts'
import { SizeError } from '../errors.ts'
import { SHARED_FIELD } from '../record/field-names.ts'
import { deriveIdHalf, formatId, parseId } from '../record/id.ts'
import { Draft } from '../session/draft.ts'
import { hasLogin } from '../session/login.ts'
import type { FromOptions } from '../settings/from-options.ts'
import type { Settings } from '../settings/settings.ts'
import { type Mark, Marks } from './marks.ts'
import { type Converted, convert } from './old-data.ts'
import type { OldCookie } from './source.ts'

export interface Arrival extends OpenedCookie {
  /** Whether the browser has no more use for the old cookie, once it has ours. */
  readonly isOldCookieSpent?: boolean
  /** Set while the old processes have this login too. It ends the login there, and never rejects. */
  readonly endOld?: () => Promise<unknown>
}

export interface Mover {
  /** `own` is what the request's cookie of ours has opened. */
  open(request: FastifyRequest, cookies: OldCookie[], own: OpenedCookie | undefined): Promise<Arrival | undefined>
  /** Whether the old session has moved, or was ended here. */
  isMarked?(cookie: OldCookie): Promise<boolean>
  /** Keeps the user's old sessions from moving. */
  revokeUser?(userId: string): Promise<unknown>
}

/** The other requests of a page still have the old cookie, even if it was about to expire. */
const GRACE_MS = 60_000

export const isShared = (record: SessionRecord | undefined) => record !== undefined && SHARED_FIELD in record.fields

/** Without a store nothing can be marked. A copy of an old cookie opens until it expires, as it did before. */
export function createSealedMover(settings: Settings, from: FromOptions): Mover {
  return {
    async open(request, [cookie], own) {
      const old = own?.record ? undefined : await cookie?.read()
      const made = old && (await createSession(settings, await convert(old, from, request), request))
      if (!cookie || !made) return { ...own, isOldCookieSpent: !old }
      // By this key, a slow request with the old cookie learns that another has logged out.
      return { record: { ...made, key: deriveIdHalf(cookie.id) }, hasOldSecret: true, isOldCookieSpent: true }
    },
  }
}

/** Old processes may answer requests until `overlapEndsAt`. */
export class StoredMover implements Mover {
  readonly #settings: Settings
  readonly #store: SessionStore
  readonly #from: FromOptions
  readonly #overlapEndsAt: number
  readonly #marks: Marks

  constructor(settings: Settings, store: SessionStore, from: FromOptions, overlapEndsAt: number) {
    this.#settings = settings
    this.#store = store
    this.#from = from
    this.#overlapEndsAt = overlapEndsAt
    this.#marks = new Marks(store)
  }

  revokeUser(userId: string): Promise<unknown> {
    return this.#marks.ensure('user', userId)
  }

  async isMarked({ id }: OldCookie): Promise<boolean> {
    return ((await this.#marks.find('login', id)) ?? (await this.#marks.find('guest', id))) !== undefined
  }

  async open(request: FastifyRequest, cookies: OldCookie[], own?: OpenedCookie): Promise<Arrival | undefined> {
    const record = own?.record
    if (record && isShared(record)) return this.#follow(request, cookies, { ...own, record })
    // An old session beside a login of ours must not take over after the logout.
    if (record && (record.userId !== null || hasLogin((name) => record.fields[name], undefined))) {
      return { ...own, isOldCookieSpent: await this.#end(request, cookies) }
    }

    let isOldCookieSpent = false
    for (const cookie of cookies) {
      const old = await this.#read(request, cookie)
      const { mark, isLogin } = await this.#move(request, cookie, old, record !== undefined)
      // A wrong `from.store` also finds nothing. The cookie stays, so that it works once that is corrected.
      if (!old && !mark) continue
      // Our session without a user gives way only to a login, which an old process has made in the meantime.
      const moved = mark && (isLogin || !record) ? await this.#openMoved(mark) : undefined
      if (moved?.record && isShared(moved.record)) {
        return this.#follow(request, cookies, { ...moved, record: moved.record })
      }
      if (isLogin || !this.#isOverlapping()) isOldCookieSpent = await this.#remove(request, cookie)
      if (moved?.record || (moved && !own)) return { ...moved, isOldCookieSpent }
    }
    return { ...own, isOldCookieSpent }
  }

  #isOverlapping(): boolean {
    return Date.now() < this.#overlapEndsAt
  }

  async #read(request: FastifyRequest, cookie: OldCookie): Promise<Converted | undefined> {
    const old = await cookie.read()
    return old && convert(old, this.#from, request)
  }

  /** Call it after reading the old session. If a parallel request has removed that, its mark is already there. */
  async #move(request: FastifyRequest, { id }: OldCookie, old: Converted | undefined, hasOwn: boolean) {
    if (!old) {
      const login = await this.#marks.find('login', id)
      return { mark: login ?? (await this.#marks.find('guest', id)), isLogin: login !== undefined }
    }
    const isLogin = old.user !== undefined
    // Both plugins store an empty session for every visitor by default.
    if (old.fields.names().length === 0) return { isLogin }
    let made: SessionRecord | undefined
    const mark = await this.#marks.ensure(isLogin ? 'login' : 'guest', id, async () => {
      if (hasOwn && !isLogin) return {}
      if (isLogin && this.#isOverlapping()) old.fields.set(SHARED_FIELD, true)
      made = await createSession(this.#settings, old, request)
      // The session exists before this check, so a parallel revokeUser() either finds it or is noticed here.
      if (!made || (old.user !== undefined && (await this.#marks.find('user', old.user)))) return {}
      const until = Math.max(old.expiresAt ?? made.endsAt, Date.now() + GRACE_MS)
      return { id: formatId(made), until: String(Math.ceil(until)) }
    })
    if (made && mark.id !== formatId(made)) await this.#store.delete(made.key)
    return { mark, isLogin }
  }

  /** An old cookie stands for the first cookie of the session that it became, so whatever ends that ends it too. */
  async #openMoved({ id, until }: Mark): Promise<OpenedCookie | undefined> {
    if (id === undefined || Number(until) <= Date.now()) return undefined
    const { cookieFormat } = this.#settings
    // With a store, a cookie holds nothing but the id.
    const opened = await cookieFormat.open(cookieFormat.createCookie(parseId(id) as SessionRecord))
    return opened && { ...opened, hasOldSecret: true }
  }

  /** A login that moved during the overlap ends if an old process has logged it out. */
  async #follow(request: FastifyRequest, cookies: OldCookie[], opened: OpenedCookie & { record: SessionRecord }) {
    const { key, generation, userId } = opened.record
    const olds = await Promise.all(cookies.map((cookie) => this.#read(request, cookie)))
    if (!olds.some((old) => old?.user === userId)) {
      // A parallel request may just have ended the overlap.
      const record = await this.#store.read(key)
      if (record?.generation === generation && !isShared(record)) return { ...opened, record }
      // The old cookie may have a stricter `SameSite` than ours.
      if (isShared(record) && request.headers['sec-fetch-site'] !== 'cross-site') await this.#store.delete(key)
      return undefined
    }
    if (this.#isOverlapping()) {
      await this.#markAsEnded(cookies)
      return { ...opened, endOld: () => Promise.all(cookies.map((cookie) => this.#remove(request, cookie))) }
    }
    const { [SHARED_FIELD]: _, ...fields } = opened.record.fields
    const isWritten = await this.#store.update(key, generation, { fields: { [SHARED_FIELD]: null } })
    const isOldCookieSpent = isWritten && (await this.#end(request, cookies))
    return { ...opened, record: { ...opened.record, fields }, isOldCookieSpent }
  }

  /** Returns whether they are gone from the old store. */
  async #end(request: FastifyRequest, cookies: OldCookie[]): Promise<boolean> {
    await this.#markAsEnded(cookies)
    return (await Promise.all(cookies.map((cookie) => this.#remove(request, cookie)))).every(Boolean)
  }

  /** These marks do not lead to the request's session, because somebody else may have planted the cookie. */
  async #markAsEnded(cookies: OldCookie[]): Promise<void> {
    await Promise.all(cookies.flatMap(({ id }) => [this.#marks.ensure('login', id), this.#marks.ensure('guest', id)]))
  }

  /** The mark already protects us, so the request goes on. The cookie stays, and the next request tries again. */
  async #remove(request: FastifyRequest, cookie: OldCookie): Promise<boolean> {
    try {
      await cookie.end()
      return true
    } catch (err) {
      request.log.warn({ err }, 'A session that has moved could not be removed from the old store.')
      return false
    }
  }
}

/** Returns `undefined` for a session that is empty or does not fit. An error would repeat on each of its requests. */
async function createSession(settings: Settings, { fields, user }: Converted, request: FastifyRequest) {
  const draft = new Draft(settings, undefined, fields)
  try {
    await draft.saveWithNewId(user)
  } catch (err) {
    if (!(err instanceof SizeError)) throw err
    request.log.error({ err }, 'An old session is too large to move.')
  }
  return draft.record
}
