import { andThen, type MaybePromise } from '@pagewright/core'
import type { SessionRecord } from '../stores/store.ts'

export interface OpenedCookie {
  readonly record?: SessionRecord
  readonly hasOldSecret?: boolean
  /**
   * Set instead of `record` if `regenerate()` has replaced this cookie. The old cookie gives no access, but it can
   * still log out. Otherwise the response with the new cookie could arrive after a logout and undo it.
   */
  readonly supersededKey?: string
}

/** Converts between a session and its cookie value. There are two formats: a signed id, and sealed (encrypted) data. */
export interface CookieFormat {
  /** Returns `undefined` for a cookie that is invalid, expired or unknown. */
  open(cookie: string): MaybePromise<OpenedCookie | undefined>
  createCookie(record: SessionRecord): string
  /**
   * Only for a cookie that holds the data. Returns how many bytes the record is over the limit, or 0 or less if it
   * fits.
   */
  measureExcess?(record: SessionRecord): number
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
