import type { Session } from '../session/session.ts'
import type { Visit } from '../session/visit.ts'

/** What the hooks keep for one request. */
export interface State {
  readonly visit: Visit
  /** Made when the app first uses the session. */
  session?: Session
  /** Whether the error handler has been given the visit's failure. */
  hasReported?: boolean
  /** Whether the request brought the cookie of `cross-site.ts`, which the response has to clear. */
  hasFlashCookie?: boolean
}
