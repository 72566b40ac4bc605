import { isDayOnly } from '@pagewright/core'
import type { Formatters } from 'intl-messageformat'

/** Thrown while a message is formatted. Its text ends a sentence about that message. */
export class UnreadableValue extends Error {}

/**
 * The `Intl` formats for messages, which are slow to create and so are cached. They take values as databases give them:
 * decimals and dates as text, and `null` for nothing.
 */
export function createFormatters(timeZone: string): Formatters {
  const numbers = cache((locale, options) => new Intl.NumberFormat(locale, options))
  const dates = cache((locale, options) => new Intl.DateTimeFormat(locale, { timeZone, ...options }))

  function formatNumber(locale: string, options: object | undefined, value: unknown): string {
    if (value === null || value === '') return ''
    if (Number.isNaN(Number(value))) throw new UnreadableValue('needs a number, and got something else.')
    return numbers(locale, options).format((typeof value === 'object' ? String(value.valueOf()) : value) as number)
  }

  function formatDate(locale: string, options: object | undefined, value: unknown): string {
    if (value === null || value === '') return ''
    const date = toDate(value)
    if (date === undefined) throw new UnreadableValue('needs a date, and got something else.')
    return dates(locale, isDayOnly(value) ? { ...options, timeZone: 'UTC' } : options).format(date)
  }

  // The library calls nothing but `format()` on the first two.
  return {
    getNumberFormat: (locale: string, options?: object) => ({ format: formatNumber.bind(undefined, locale, options) }),
    getDateTimeFormat: (locale: string, options?: object) => ({ format: formatDate.bind(undefined, locale, options) }),
    getPluralRules: cache((locale, options) => new Intl.PluralRules(locale, options)),
  } as unknown as Formatters
}

/** Text without an offset is in UTC, as databases write it, and not in the time zone of the process. */
function toDate(value: unknown): Date | undefined {
  if (typeof value === 'bigint') return undefined
  const text = typeof value === 'string' ? value : ''
  const date = new Date(/^[\d-]{10}[T ][\d:.]+$/.test(text) ? `${text}Z` : (value as string))
  // JavaScript would take February 31 for a day in March.
  const isReal = !Number.isNaN(date.getTime()) && (!isDayOnly(text) || date.toISOString().startsWith(text))
  return isReal ? date : undefined
}

/** The locales and options all come from the app's catalogues, so the cache needs no bound. */
function cache<Format>(create: (locale: string, options?: object) => Format): typeof create {
  const formats = new Map<string, Format>()
  return (locale, options) => {
    const key = options === undefined ? locale : locale + JSON.stringify(options)
    if (!formats.has(key)) formats.set(key, create(locale, options))
    return formats.get(key) as Format
  }
}
