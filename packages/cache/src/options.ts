import {
  adaptRedisClient,
  checkOptionTypes,
  isObject,
  parseDuration,
  parseSize,
  type RedisClient,
  type RedisCommands,
} from '@pagewright/core'
import { OptionError, PolicyError } from './errors.ts'

export interface CacheOptions {
  /** The memory for pages and partials in each process: bytes, or text such as `'256MB'`. Default `'64MB'`. */
  maxSize?: number | string
  /** A client of `ioredis` or `redis`, through which processes share their invalidations. */
  redis?: RedisClient | undefined
}

export interface Settings {
  readonly maxSize: number
  readonly redis: RedisCommands | undefined
  /** It is off in development, where a page has to show each edit. */
  readonly isOn: boolean
}

/** In milliseconds. */
export interface Lifetime {
  readonly maxAge: number
  readonly stale: number
}

export interface Policy extends Lifetime {
  listTags(context: object): readonly string[]
}

const MIN_SIZE = 16 * 1024
const POLICY_KEYS = ['maxAge', 'stale', 'tags']

export function resolveSettings(options: CacheOptions): Settings {
  checkOptionTypes(options, { maxSize: null, redis: null }, (name, reason) => new OptionError(name, reason))
  const { maxSize: given = '64MB', redis } = options
  const maxSize = typeof given === 'string' ? parseSize(given) : given
  if (maxSize === undefined || !Number.isSafeInteger(maxSize) || maxSize < MIN_SIZE)
    throw new OptionError('maxSize', "must be at least 16 KB, in bytes or with a unit, such as '64MB'.")
  return {
    maxSize,
    redis: redis === undefined ? undefined : adaptRedisClient(redis, (reason) => new OptionError('redis', reason)),
    isOn: process.env.NODE_ENV !== 'development',
  }
}

/** `place` says where the policy was written, for error messages. */
export function parsePolicy(given: unknown, place: string, keys = POLICY_KEYS): Policy {
  if (!isObject(given)) throw new PolicyError(place, "the options must be an object, such as { maxAge: '5m' }.")
  const unknown = Object.keys(given).find((key) => !keys.includes(key))
  if (unknown !== undefined)
    throw new PolicyError(place, `the option "${unknown}" does not exist. The options are: ${keys.join(', ')}.`)
  const readDuration = (name: string) =>
    parseDuration(given[name], (reason) => new PolicyError(place, `"${name}" ${reason}.`))
  const { tags = [] } = given
  const fixed = typeof tags === 'function' ? [] : checkTags(tags, place)
  return {
    maxAge: readDuration('maxAge'),
    stale: given.stale === undefined || given.stale === 0 ? 0 : readDuration('stale'),
    listTags: typeof tags === 'function' ? (context) => checkTags(tags(context), place) : () => fixed,
  }
}

export function checkTags(tags: unknown, place: string): readonly string[] {
  if (Array.isArray(tags) && tags.every((tag) => typeof tag === 'string' && tag !== '')) return tags
  if (tags instanceof Promise) tags.catch(() => {})
  throw new PolicyError(place, "the tags must be a list of texts that are not empty, such as ['event:7'].")
}
