import { createPluralSelector, isDayOnly, lazy, speedUpDateFormat, speedUpNumberFormat } from '@pagewright/core'

/** Thrown while a message is formatted. Its text ends a sentence about that message. */
export class UnreadableValue extends Error {}

/** What FormatJS calls of `Intl`'s objects. The functions need no `this`. */
export interface Formats {
  getNumberFormat(locale: string, options?: object): { format(value: unknown): string }
  getDateTimeFormat(locale: string, options?: object): { format(value: unknown): string }
  getPluralRules(locale: string, options?: Intl.PluralRulesOptions): { select(value: number): string }
}

/**
 * The formats for messages, which are slow to create and so are cached. They take values as databases give them:
 * decimals and dates as text, and `null` for nothing.
 */
export function createFormats(timeZone: string): Formats {
  return {
    getNumberFormat: cache((locale, options) => ({ format: createNumberFormat(locale, options) })),
    getDateTimeFormat: cache((locale, options) => ({ format: createDateFormat(locale, { timeZone, ...options }) })),
    getPluralRules: cache((locale, options?: Intl.PluralRulesOptions) => ({
      select: createPluralSelector(locale, options?.type),
    })),
  }
}

function createNumberFormat(locale: string, options: object | undefined): (value: unknown) => string {
  const getFormat = lazy(() => speedUpNumberFormat(new Intl.NumberFormat(locale, options)))
  return (value) => {
    if (value === null || value === '') return ''
    if (Number.isNaN(Number(value))) throw new UnreadableValue('needs a number, and got something else.')
    return getFormat()((typeof value === 'object' ? String(value.valueOf()) : value) as number)
  }
}

function createDateFormat(locale: string, options: object): (value: unknown) => string {
  const getFormat = lazy(() => speedUpDateFormat(new Intl.DateTimeFormat(locale, options)))
  const getDayFormat = lazy(() => speedUpDateFormat(new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC' })))
  return (value) => {
    if (value === null || value === '') return ''
    const time = value instanceof Date ? value.getTime() : toTime(value)
    if (Number.isNaN(time)) throw new UnreadableValue('needs a date, and got something else.')
    return (isDayOnly(value) ? getDayFormat() : getFormat())(time)
  }
}

/** Text without an offset is in UTC, as databases write it, and not in the time zone of the process. */
function toTime(value: unknown): number {
  if (typeof value === 'bigint') return Number.NaN
  const text = typeof value === 'string' ? value : ''
  const date = new Date(/^[\d-]{10}[T ][\d:.]+$/.test(text) ? `${text}Z` : (value as string))
  // JavaScript would take February 31 for a day in March.
  return isDayOnly(text) && !date.toJSON()?.startsWith(text) ? Number.NaN : date.getTime()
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
