import { checkSecrets, parseDuration, type SessionStore } from '@pagewright/core'
import { type CookieAttributes, resolveCookieOptions, summarizeCookie } from '../cookie/attributes.ts'
import { type CookieFormat, enforceMaxAge } from '../cookie/format.ts'
import { createSealedFormat, type SealedFormat } from '../cookie/sealed.ts'
import { createSignedFormat } from '../cookie/signed.ts'
import { OptionError, SecretError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { assertKnownOptions } from '../input/known-options.ts'
import { createPolicy, DEFAULT_MAX_AGE, type Policy } from '../record/policy.ts'
import { isExpressStore } from '../stores/express.ts'
import { wrapStore } from '../stores/wrap.ts'
import type { SessionOptions } from './options.ts'

export interface Settings {
  readonly cookieFormat: CookieFormat
  /** `undefined` when the cookie holds the data. */
  readonly store: SessionStore | undefined
  readonly timeout: number
  readonly idleTimeout: number | undefined
  readonly policy: Policy
  readonly cleanupInterval: number | undefined
  readonly cookie: { readonly name: string; readonly persistent: boolean; readonly attributes: CookieAttributes }
  /** A second cookie, which carries flash messages from a cross-site request to the next request. */
  readonly flashCookie: { readonly name: string; readonly cookieFormat: SealedFormat }
  readonly cacheControl: boolean
}

const OPTION_NAMES = [
  'secret',
  'store',
  'idleTimeout',
  'maxAge',
  'timeout',
  'cleanupInterval',
  'cacheControl',
  'cookie',
  'from',
]
const FASTIFY_OPTION_NAMES = ['prefix', 'logLevel', 'logSerializers']
/** `setTimeout` overflows at about 24.8 days. */
const MAX_TIMER_DAYS = 24

export function resolveSettings(options: SessionOptions): Settings {
  const secrets = checkSecrets(options.secret, (option, reason) => new SecretError(option, reason))
  assertKnownOptions(options, [...OPTION_NAMES, ...FASTIFY_OPTION_NAMES.filter((name) => name in options)])
  const {
    idleTimeout = false,
    maxAge = DEFAULT_MAX_AGE,
    timeout = '3s',
    cleanupInterval = '10m',
    cacheControl = true,
  } = options
  if (typeof cacheControl !== 'boolean') {
    throw new OptionError('cacheControl', `must be true or false, not ${quote(cacheControl)}.`)
  }
  const cookie = resolveCookieOptions(options.cookie ?? {})
  const flashName = `${cookie.name}.flash`
  const storeTimeout = parseDurationOption('timeout', timeout, MAX_TIMER_DAYS)
  const store = options.store === undefined ? undefined : wrapStore(checkStore(options.store), storeTimeout)
  const format = store ? createSignedFormat(secrets, cookie.name, store) : createSealedFormat(secrets, cookie.name)
  const policy = createPolicy(
    parseDurationOption('maxAge', maxAge),
    summarizeCookie(cookie.attributes, cookie.persistent),
  )
  return {
    cookieFormat: enforceMaxAge(format, policy, store),
    store,
    timeout: storeTimeout,
    idleTimeout: idleTimeout === false ? undefined : parseDurationOption('idleTimeout', idleTimeout),
    policy,
    cleanupInterval:
      cleanupInterval === false ? undefined : parseDurationOption('cleanupInterval', cleanupInterval, MAX_TIMER_DAYS),
    cookie,
    flashCookie: { name: flashName, cookieFormat: createSealedFormat(secrets, flashName) },
    cacheControl,
  }
}

function parseDurationOption(option: string, given: unknown, maxDays?: number): number {
  return parseDuration(given, (reason) => new OptionError(option, `${reason}, not ${quote(given)}.`), maxDays)
}

function checkStore(store: SessionStore): SessionStore {
  const has = (method: string) => typeof Reflect.get(Object(store), method) === 'function'
  if (['read', 'create', 'update', 'delete'].every(has)) return store
  const remedy = isExpressStore(store)
    ? 'Wrap an express-session store in expressStore().'
    : 'Pass the result of memoryStore(), sqliteStore(db), redisStore(client) or postgresStore(pool).'
  throw new OptionError('store', `is not a session store. ${remedy}`)
}
