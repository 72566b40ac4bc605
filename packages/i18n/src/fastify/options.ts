import { existsSync, statSync } from 'node:fs'
import { checkOptionTypes, type PathLike, toAppPath } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { OptionError } from '../errors.ts'

export interface I18nOptions {
  /** Language tags such as `en` and `de-AT`. The first is the default, and the last fallback for a message. */
  locales: readonly string[]
  /** The folder of the catalogues, such as `de.json`. Default: `locales`, if there is such a folder. */
  dir?: PathLike
  /** Picks the locale, for example from a session. If it gives none that is on offer, `Accept-Language` decides. */
  localeOf?: (request: FastifyRequest) => string | null | undefined
  /** The time zone of the dates and times in messages. Default `UTC`. */
  timeZone?: string
  /** Whether an unknown key or a missing value throws. Default: `NODE_ENV` is not `production`. */
  development?: boolean
}

const TYPES: Record<keyof I18nOptions, string | null> = {
  locales: null,
  dir: null,
  localeOf: 'function',
  timeZone: 'string',
  development: 'boolean',
}

export function readOptions(options: I18nOptions) {
  checkOptionTypes(options, TYPES, (name, reason) => new OptionError(name, reason))
  return {
    locales: readLocales(options.locales),
    dir: readDir(options.dir),
    localeOf: options.localeOf,
    timeZone: readTimeZone(options.timeZone),
    development: options.development ?? process.env.NODE_ENV !== 'production',
  }
}

function readLocales(given: unknown): readonly [string, ...string[]] {
  if (!Array.isArray(given) || given.length === 0)
    throw new OptionError('locales', "must be a list, as in ['en', 'de'].")
  const locales = given.map(toLanguageTag)
  const twice = locales.find((locale, index) => locales.indexOf(locale) !== index)
  if (twice !== undefined) throw new OptionError('locales', `has "${twice}" twice.`)
  return Object.freeze(locales as [string])
}

/** `de_at` becomes `de-AT`. Intl's own spelling is taken only if it is the same tag, because it turns `tl` into `fil`. */
function toLanguageTag(given: string): string {
  try {
    const tag = given.replaceAll('_', '-')
    const canonical = new Intl.Locale(tag).toString()
    if (/^[a-z]{2,3}(-|$)/i.test(tag)) return canonical.toLowerCase() === tag.toLowerCase() ? canonical : tag
  } catch {
    // It is reported below.
  }
  throw new OptionError('locales', `has ${JSON.stringify(given)}, which is not a language tag such as "de" or "de-AT".`)
}

function readDir(given: PathLike | undefined): string | undefined {
  if (given !== undefined && typeof given !== 'string' && !(given instanceof URL))
    throw new OptionError('dir', 'must be a path or a file: URL.')
  const dir = toAppPath(given ?? 'locales')
  if (existsSync(dir) && statSync(dir).isDirectory()) return dir
  if (given === undefined) return undefined
  throw new OptionError('dir', `names ${dir}, which is not a folder.`)
}

function readTimeZone(timeZone: string | undefined): string {
  try {
    // Intl is slow to load, so the default is not checked.
    return timeZone === undefined ? 'UTC' : new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone
  } catch (cause) {
    throw new OptionError('timeZone', `is not one that Intl knows: ${(cause as Error).message}`, { cause })
  }
}
