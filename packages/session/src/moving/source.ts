// What moving needs to know of the plugin that an app used before.
import type { MaybePromise } from '@pagewright/core'

export interface OldSession {
  readonly data: Readonly<Record<string, unknown>>
  /** `undefined` if only its store knows. */
  readonly expiresAt: number | undefined
}

/** A session in the store of @fastify/session or express-session. */
export interface StoredData extends Record<string, unknown> {
  cookie?: { expires?: string | Date | null; originalMaxAge?: number | null }
}

export interface StoredId {
  readonly key: string
  /** Changes with each `regenerate()`. Most versions use it as the key. */
  readonly generation: string
}

/** A cookie that the old plugin has issued. */
export interface OldCookie {
  /** The same for every spelling of the cookie. */
  readonly id: string
  /** Not what the plugin is known to issue. If no session is found for it, it may be in a later version's format. */
  readonly isUnusual?: boolean
  /** Returns `undefined` if the session has ended or expired. */
  read(): MaybePromise<OldSession | undefined>
  /** Removes the session from the old store, if there is one. */
  end(): MaybePromise<void>
}

export interface Source {
  readonly cookieName: string
  /** Returns `undefined` for a value that the old plugin would refuse. It asks no store. */
  verify(value: string): OldCookie | undefined
}
