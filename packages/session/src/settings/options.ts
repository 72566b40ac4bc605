import type { Duration, Secret, SessionStore } from '@pagewright/core'
import type { CookieOptions } from '../cookie/attributes.ts'
import type { FromOptions } from './from-options.ts'

export interface SessionOptions {
  /**
   * With a list, the first secret protects new cookies and all of them are accepted, which allows rotation. `undefined`
   * is an error at startup. The type allows it so that you can pass a value from `process.env`.
   */
  secret: Secret | undefined | readonly (Secret | undefined)[]
  /** Without a store, the data is encrypted and kept in the cookie. */
  store?: SessionStore
  /** Ends a session this long after its last request. Default: never. */
  idleTimeout?: Duration | false
  /** Ends a session this long after its start or its last `login()`. Default: `'30d'`. */
  maxAge?: Duration
  /** How long one call to the store may take before the request fails with 503. Default: `'3s'`. */
  timeout?: Duration
  /** How often expired sessions are removed from a store that does not do so itself. Default: `'10m'`. */
  cleanupInterval?: Duration | false
  /**
   * Sets a default `Cache-Control`: `no-store` for pages sent to a logged-in visitor, and `private` for other responses
   * that used the session. Even with `false`, a response that showed the session or sets its cookie is never public.
   * Default: `true`.
   */
  cacheControl?: boolean
  cookie?: CookieOptions
  /**
   * Takes over the sessions of the plugin that the app used before, so that nobody is logged out.
   *
   * @example
   * from: { plugin: '@fastify/session', secret: oldSecret, store: oldStore }
   */
  from?: FromOptions
}
