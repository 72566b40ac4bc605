import { isDayOnly, speedUpDateFormat, speedUpNumberFormat } from '@pagewright/core'
import { HelperError, quote } from '../errors.ts'
import { checkArgument, refusePromise } from '../promises/pending.ts'
import { FormatCache, MAX_KEY_LENGTH } from './format-cache.ts'

/** The defaults of the formatters. They never depend on the server's own language or time zone. */
export interface FormatDefaults {
  readonly locale: string
  readonly timeZone: string
  readonly currency: string
}

type NumberOptions = Intl.NumberFormatOptions & { locale?: string }
type DateOptions = Intl.DateTimeFormatOptions & { locale?: string }
type DateChoice = DateOptions | 'short' | 'medium' | 'long' | 'full'

/** The object form is for the decimal types that database drivers return. */
type Numeric = number | bigint | string | { toFixed(): string } | null | undefined
type DateInput = Date | string | number | null | undefined

/** Formats numbers and dates with the defaults of one registration, and keeps the formats that it has built. */
export class Formatter {
  readonly #defaults: FormatDefaults

  readonly #numbers = new FormatCache((locale, options?: NumberOptions | number) => {
    const isDigits = typeof options === 'number'
    return this.#numberFormat(
      locale,
      isDigits ? { minimumFractionDigits: options, maximumFractionDigits: options } : { ...options },
    )
  })

  readonly #currencies = new FormatCache((locale, options?: NumberOptions | string) => {
    const chosen = typeof options === 'string' ? { currency: options } : options
    return this.#numberFormat(locale, { style: 'currency', currency: this.#defaults.currency, ...chosen })
  })

  readonly #dates = new FormatCache((locale, options: DateChoice) => this.#dateFormat(locale, options))
  readonly #days = new FormatCache((locale, options: DateChoice) =>
    this.#dateFormat(locale, options, { timeZone: 'UTC' }),
  )

  constructor(defaults: FormatDefaults) {
    this.#defaults = defaults
  }

  number(locale: string | undefined, value: Numeric, options?: NumberOptions | number): string {
    return isBlank(value)
      ? ''
      : this.#numbers.get(locale, checkArgument('number', options))(toExactNumber('number', value))
  }

  currency(locale: string | undefined, value: Numeric, code?: string | NumberOptions, options?: NumberOptions): string {
    checkArgument('currency', code)
    checkArgument('currency', options)
    const chosen = options ? { ...(typeof code === 'string' ? { currency: code } : code), ...options } : code
    return isBlank(value) ? '' : this.#currencies.get(locale, chosen)(toExactNumber('currency', value))
  }

  date(locale: string | undefined, value: DateInput, options: DateChoice | 'iso' = 'medium'): string {
    if (isBlank(value)) return ''
    const time = (value instanceof Date ? value : new Date(checkArgument('date', value) as string)).getTime()
    if (Number.isNaN(time)) throw new HelperError('date', `cannot read ${quote(value)} as a date.`)
    if (options === 'iso') return new Date(time).toISOString()
    const formats = isDayOnly(value) ? this.#days : this.#dates
    return formats.get(locale, checkArgument('date', options))(time)
  }

  #numberFormat(locale: string | undefined, options: NumberOptions): (value: number) => string {
    return speedUpNumberFormat(new Intl.NumberFormat(this.#locales(options.locale ?? locale), options))
  }

  #dateFormat(locale: string | undefined, options: DateChoice, fixed?: DateOptions): (time: number) => string {
    const chosen: DateOptions = typeof options === 'string' ? { dateStyle: options } : options
    const all = { timeZone: this.#defaults.timeZone, ...chosen, ...fixed }
    return speedUpDateFormat(new Intl.DateTimeFormat(this.#locales(all.locale ?? locale), all))
  }

  #locales(locale: string | undefined): string[] {
    refusePromise(locale, 'The locale is', 'Await it first.')
    return [...readLocale(locale ?? this.#defaults.locale), this.#defaults.locale]
  }
}

/** Passes strings and decimal objects to Intl as text, which it formats without losing precision. */
function toExactNumber(helper: string, value: unknown): number {
  if (Number.isNaN(Number(checkArgument(helper, value))))
    throw new HelperError(helper, `cannot read ${quote(value)} as a number.`)
  return (typeof value === 'object' ? String(value) : value) as number
}

/** A locale may come from a visitor, so an invalid one is ignored and the default applies. */
function readLocale(locale: string): string[] {
  try {
    return locale.length > MAX_KEY_LENGTH ? [] : Intl.getCanonicalLocales(locale.replaceAll('_', '-'))
  } catch {
    return []
  }
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === ''
}
