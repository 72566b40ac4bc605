import { andThen, type MaybePromise } from '../maybe-promise.ts'
import type { SessionRecord } from '../stores/store.ts'

export interface Opened {
  readonly record?: SessionRecord
  readonly hasOldSecret?: boolean
  /**
   * In place of a record, if `regenerate()` has replaced the cookie. It opens nothing, but it can still
   * log out: else the response with the new cookie could arrive after the logout, and undo it.
   */
  readonly supersededKey?: string
}

/** Turns a session into the value of its cookie, and back. */
export interface Carrier {
  /** Gives nothing for a cookie that is damaged, expired or unknown. */
  open(cookie: string): MaybePromise<Opened | undefined>
  cookieFor(record: SessionRecord): string
  /** For a cookie that holds the data: how many bytes of that are too many, which is 0 or less if it fits. */
  measureExcess?(record: SessionRecord): number
}

/** A browser sends a cookie of one name for each domain and path that has one, and some may be stale. */
export function openFirst(carrier: Carrier, cookies: readonly string[], index = 0): MaybePromise<Opened | undefined> {
  const opening = carrier.open(cookies[index] as string)
  if (index === cookies.length - 1) return opening
  return andThen(opening, (opened) =>
    opened?.record
      ? opened
      : andThen(openFirst(carrier, cookies, index + 1), (next) => (next?.record ? next : (opened ?? next))),
  )
}
