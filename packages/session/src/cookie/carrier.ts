import type { MaybePromise } from '../maybe-promise.ts'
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
}
