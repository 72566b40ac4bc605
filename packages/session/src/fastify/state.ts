import type { SessionController } from '../session/controller.ts'
import type { Session } from '../session/session.ts'

/** The state that the hooks keep for one request. */
export interface RequestState {
  readonly controller: SessionController
  /** For a session without a store: `RecentWrites.count` when the request arrived. */
  readonly arrivedAt?: number
  /** `request.session`, created on first use. */
  session?: Session
  /** Whether the error from saving has been passed to the error handler. */
  hasReportedError?: boolean
  /** Whether the request sent the flash cookie (see `flash-cookie.ts`), which the response must clear. */
  hasFlashCookie?: boolean
  /** Whether the request sent the cookie of a session that has ended. */
  hasDeadCookie?: boolean
  /** Whether the response has to remove the cookie of the app's old session plugin. */
  isOldCookieSpent?: boolean
  /** See `Arrival`. */
  endOld?: () => Promise<unknown>
  /** The `Set-Cookie` lines that the plugin has added. A renewal may be left for a later response. */
  cookieLines?: { readonly line: string; readonly isRenewal: boolean }[]
  /** Stays unset if the app writes to `reply.raw` itself. */
  hasPassedOnSend?: boolean
  /** Whether the headers will be checked as they leave (see `shared-caches.ts`). */
  isGuarded?: boolean
}
