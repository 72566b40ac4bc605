import { andThen, type MaybePromise, type SessionRecord, type SessionStore } from '@pagewright/core'
import type { IdParts } from '../record/id.ts'
import { findEnd, type Policy } from '../record/policy.ts'

export interface OpenedCookie {
  readonly record?: SessionRecord
  /** Whether the browser needs a new cookie for the same session. That of an old session plugin counts too. */
  readonly hasOldSecret?: boolean
  /**
   * Set instead of `record` if `regenerate()` has replaced this cookie. The old cookie gives no access, but it can
   * still log out. Otherwise the response with the new cookie could arrive after a logout and undo it.
   */
  readonly supersededKey?: string
  /** Set instead of `record` if the session has expired or was revoked. See `nameLogin()`. */
  readonly lapsedLogin?: string
}

/** Converts between a session and its cookie value. There are two formats: a signed id, and sealed (encrypted) data. */
export interface CookieFormat {
  /** Returns `undefined` for a cookie that is invalid, expired or unknown. */
  open(cookie: string): MaybePromise<OpenedCookie | undefined>
  /** The id in a cookie that we have issued, even if its session has ended. */
  readId(cookie: string): IdParts | undefined
  createCookie(record: SessionRecord): string
  /**
   * Only for a cookie that holds the data. Returns how many bytes the record is over the limit, or 0 or less if it
   * fits.
   */
  measureExcess?(record: SessionRecord): number
}

/** Makes a format refuse a session that is older than a lowered `maxAge` allows, and remove it from the store. */
export function enforceMaxAge(format: CookieFormat, policy: Policy, store: SessionStore | undefined): CookieFormat {
  function check(opened: OpenedCookie | undefined): MaybePromise<OpenedCookie | undefined> {
    if (!opened?.record || findEnd(opened.record, policy) > Date.now()) return opened
    return andThen(store?.delete(opened.record.key), () => undefined)
  }
  return { ...format, open: (cookie) => andThen(format.open(cookie), check) }
}

/**
 * Opens the first valid cookie. A browser can send several with one name, for different domains or paths, and some may
 * be stale.
 */
export function openFirst(
  cookieFormat: CookieFormat,
  cookies: readonly string[],
  index = 0,
): MaybePromise<OpenedCookie | undefined> {
  const opening = cookieFormat.open(cookies[index] as string)
  if (index === cookies.length - 1) return opening
  return andThen(opening, (opened) =>
    opened?.record
      ? opened
      : andThen(openFirst(cookieFormat, cookies, index + 1), (next) => (next?.record ? next : (opened ?? next))),
  )
}
