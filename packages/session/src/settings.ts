import { type CookieAttributes, cookieSettingsOf } from './cookie/attributes.ts'
import type { Carrier } from './cookie/carrier.ts'
import { type SealedCarrier, sealedCarrier } from './cookie/sealed.ts'
import { secretsOf } from './cookie/secrets.ts'
import { signedCarrier } from './cookie/signed.ts'
import { millisecondsOf } from './duration.ts'
import { OptionError, quote } from './errors.ts'
import { refuseUnknown, type SessionOptions } from './options.ts'
import { guarded } from './stores/guarded.ts'
import type { SessionStore } from './stores/store.ts'

export interface Settings {
  readonly carrier: Carrier
  /** Absent when the cookie holds the data. */
  readonly store: SessionStore | undefined
  readonly idleTimeout: number | undefined
  readonly maxAge: number
  readonly cleanupInterval: number | undefined
  readonly cookie: { readonly name: string; readonly persistent: boolean; readonly attributes: CookieAttributes }
  /** Holds the flash messages of a cross-site request until the next request. */
  readonly flashCookie: { readonly name: string; readonly carrier: SealedCarrier }
  readonly cacheControl: boolean
}

const OWN = ['secret', 'store', 'idleTimeout', 'maxAge', 'timeout', 'cleanupInterval', 'cacheControl', 'cookie']
const FASTIFY = ['prefix', 'logLevel', 'logSerializers']
/** A longer delay overflows a timer. */
const TIMER_DAYS = 24

export function settingsOf(options: SessionOptions): Settings {
  const secrets = secretsOf(options.secret)
  refuseUnknown(options, [...OWN, ...FASTIFY.filter((name) => name in options)])
  const { idleTimeout = false, maxAge = '30d', timeout = '3s', cleanupInterval = '10m', cacheControl = true } = options
  if (typeof cacheControl !== 'boolean') {
    throw new OptionError('cacheControl', `must be true or false, not ${quote(cacheControl)}.`)
  }
  const cookie = cookieSettingsOf(options.cookie ?? {})
  const flashName = `${cookie.name}.flash`
  const patience = durationOf('timeout', timeout, TIMER_DAYS)
  const store = options.store === undefined ? undefined : guarded(checked(options.store), patience)
  return {
    carrier: store ? signedCarrier(secrets, cookie.name, store) : sealedCarrier(secrets, cookie.name),
    store,
    idleTimeout: idleTimeout === false ? undefined : durationOf('idleTimeout', idleTimeout),
    maxAge: durationOf('maxAge', maxAge),
    cleanupInterval: cleanupInterval === false ? undefined : durationOf('cleanupInterval', cleanupInterval, TIMER_DAYS),
    cookie,
    flashCookie: { name: flashName, carrier: sealedCarrier(secrets, flashName) },
    cacheControl,
  }
}

function durationOf(option: string, given: unknown, maxDays?: number): number {
  return millisecondsOf(given, (reason) => new OptionError(option, `${reason}, not ${quote(given)}.`), maxDays)
}

function checked(store: SessionStore): SessionStore {
  const has = (method: string) => typeof Reflect.get(Object(store), method) === 'function'
  if (['read', 'create', 'update', 'delete'].every(has)) return store
  const remedy = ['get', 'set', 'destroy'].every(has)
    ? 'Wrap an express-session store in expressStore().'
    : 'Pass the result of memoryStore(), sqliteStore(db), redisStore(client) or postgresStore(pool).'
  throw new OptionError('store', `is not a session store. ${remedy}`)
}
