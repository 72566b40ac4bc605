import { type Duration, isPlainObject, type MaybePromise } from '@pagewright/core'
import { OptionError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { assertKnownOptions } from '../input/known-options.ts'
import type { UserId } from '../record/id.ts'
import type { ExpressSessionStore } from '../stores/express.ts'

type Key = string | Uint8Array
/** `undefined` is an error at startup. The type allows it so that you can pass a value from `process.env`. */
type Keys = Key | undefined | readonly (Key | undefined)[]

interface CommonOptions {
  /** The old cookie's options. Its path and domain are needed to remove it. */
  cookie?: object
  /** Finds the user in an old session, and sets its key `userId`. Not needed for the keys `userId`, `user` and `passport`. */
  // biome-ignore lint/suspicious/noExplicitAny: the old data has whatever shape the app gave it
  userId?(data: Record<string, any>): MaybePromise<UserId | null | undefined>
  /** For how long after boot the old processes may still answer requests. Default: not at all. */
  overlap?: Duration
}

export interface FromFastifySession extends CommonOptions {
  plugin: '@fastify/session'
  secret: Keys | { unsign(value: string): { valid: boolean; value: string | null } }
  store: ExpressSessionStore
  /** Default: `'sessionId'`. */
  cookieName?: string
  cookiePrefix?: string
  algorithm?: string
}

export interface FromExpressSession extends CommonOptions {
  plugin: 'express-session'
  secret: Keys
  store: ExpressSessionStore
  /** Default: `'connect.sid'`. */
  name?: string
}

export interface FromSecureSession extends CommonOptions {
  plugin: '@fastify/secure-session'
  key?: Keys
  secret?: Key
  salt?: Key
  /** In seconds. Default: a day. */
  expiry?: number
  /** Default: `sessionName`, or `'session'`. */
  cookieName?: string
  sessionName?: string
}

/** The plugin that the app used before, with the options that it had. */
export type FromOptions = FromFastifySession | FromExpressSession | FromSecureSession

/** All of each plugin's own options are accepted, so that an app can pass them as they are. */
const OWN_OPTIONS: Record<FromOptions['plugin'], string> = {
  '@fastify/session': 'secret store cookieName cookiePrefix algorithm idGenerator rolling saveUninitialized',
  'express-session': 'secret store name key genid proxy resave rolling saveUninitialized unset',
  '@fastify/secure-session': 'key secret salt expiry cookieName sessionName cookieOptions',
}

export function checkFromOptions(from: FromOptions): void {
  if (!isPlainObject(from)) throw new OptionError('from', `must be an object with a "plugin", not ${quote(from)}.`)
  if (typeof from.plugin !== 'string' || !Object.hasOwn(OWN_OPTIONS, from.plugin)) {
    const names = Object.keys(OWN_OPTIONS).map(quote).join(', ')
    throw new OptionError('from.plugin', `must be one of ${names}, not ${quote(from.plugin)}.`)
  }
  assertKnownOptions(from, ['plugin', 'userId', 'overlap', 'cookie', ...OWN_OPTIONS[from.plugin].split(' ')], 'from.')
  if (from.userId !== undefined && typeof from.userId !== 'function') {
    throw new OptionError('from.userId', `must be a function, such as (data) => data.account?.id.`)
  }
}
