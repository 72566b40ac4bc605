import type { Duration } from './duration.ts'
import { OptionError } from './errors.ts'
import type { SessionStore } from './stores/store.ts'

/** At least 32 bytes, random and private. */
export type Secret = string | Uint8Array

export interface CookieOptions {
  /** Default: `'session'`. */
  name?: string
  /** Default: `'/'`. */
  path?: string
  domain?: string
  /** Default: `true`. */
  httpOnly?: boolean
  /** Default: `'lax'`. */
  sameSite?: 'lax' | 'strict' | 'none'
  /** Default: `'auto'`, which is `Secure` on HTTPS. */
  secure?: boolean | 'auto'
  partitioned?: boolean
  /** With `false` the browser drops the cookie when it closes, unless `setMaxAge()` was called. Default: `true`. */
  persistent?: boolean
}

export interface SessionOptions {
  /**
   * In a list, the first makes cookies and all of them open cookies.
   * `undefined` is a boot error, and is in the type so that `process.env` fits.
   */
  secret: Secret | undefined | readonly (Secret | undefined)[]
  /** Without one, the data is sealed in the cookie. */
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
   * Where the app sets no `Cache-Control`, HTML for a logged-in session gets `no-store`, and other responses that used
   * the session get `private`. One that sets the cookie is private even with `false`. Default: `true`.
   */
  cacheControl?: boolean
  cookie?: CookieOptions
}

/** What to write in place of the options of `@fastify/session` and `express-session`. */
const REPLACEMENTS = new Map([
  ['cookie.maxAge', 'Put "idleTimeout" beside "secret" for a time that each request renews, or else "maxAge".'],
  ['cookie.expires', 'Put "maxAge" beside "secret".'],
  ['cookieName', 'Use cookie: { name }.'],
  ['rolling', 'Use "idleTimeout" for a time that each request renews, or else "maxAge".'],
  ['saveUninitialized', 'A session is stored once something is put in it.'],
])

/** A misspelt option would silently leave a protection off. */
export function refuseUnknown(options: object, known: readonly string[], prefix = ''): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name))
  if (unknown === undefined) return
  const remedy = REPLACEMENTS.get(prefix + unknown) ?? `There are: ${known.join(', ')}.`
  throw new OptionError(prefix + unknown, `does not exist. ${remedy}`)
}
