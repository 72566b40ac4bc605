import { HelperError, quote } from '../errors.ts'

/** The defaults of the formatters. They never depend on the server's own language or time zone. */
export interface FormatDefaults {
  readonly locale: string
  readonly timeZone: string
  readonly currency: string
}

type NumberOptions = Intl.NumberFormatOptions & { locale?: string }
type DateOptions = Intl.DateTimeFormatOptions & { locale?: string }
type DateStyle = 'short' | 'medium' | 'long' | 'full' | 'iso'

/** An object is a decimal, as databases give them. */
type Numeric = number | bigint | string | { toFixed(): string } | null | undefined
type Moment = Date | string | number | null | undefined

const MAX_FORMATS = 500
const DAY_ONLY = /^\d{4}-\d\d-\d\d$/

/** `number`, `currency` and `date`. An `Intl` format is slow to make, so they are kept. */
export class Formatter {
  readonly #defaults: FormatDefaults
  readonly #formats = new Map<string, Intl.NumberFormat | Intl.DateTimeFormat>()

  constructor(defaults: FormatDefaults) {
    this.#defaults = defaults
  }

  number(locale: string | undefined, value: Numeric, options: NumberOptions | number = {}): string {
    const chosen =
      typeof options === 'number' ? { minimumFractionDigits: options, maximumFractionDigits: options } : options
    return this.#number('number', locale, value, chosen)
  }

  currency(locale: string | undefined, value: Numeric, code?: string | NumberOptions, options?: NumberOptions): string {
    const chosen = typeof code === 'string' ? { currency: code, ...options } : { ...code, ...options }
    return this.#number('currency', locale, value, { style: 'currency', currency: this.#defaults.currency, ...chosen })
  }

  date(locale: string | undefined, value: Moment, options: DateOptions | DateStyle = 'medium'): string {
    if (isBlank(value)) return ''
    const moment = new Date(value as string)
    if (Number.isNaN(moment.getTime())) throw new HelperError('date', `cannot read ${quote(value)} as a date.`)
    if (options === 'iso') return moment.toISOString()

    const chosen = {
      timeZone: this.#defaults.timeZone,
      ...(typeof options === 'string' ? { dateStyle: options } : options),
    }
    // A day without a time is read as midnight in UTC. Shown in a zone to the west, it would be the day before.
    if (typeof value === 'string' && DAY_ONLY.test(value)) chosen.timeZone = 'UTC'
    return this.#format(Intl.DateTimeFormat, locale, chosen).format(moment)
  }

  #number(helper: string, locale: string | undefined, value: unknown, options: NumberOptions): string {
    if (isBlank(value)) return ''
    if (Number.isNaN(Number(value))) throw new HelperError(helper, `cannot read ${quote(value)} as a number.`)
    // Strings and decimal objects go in as text, which Intl formats without losing a digit.
    const exact = typeof value === 'object' ? String(value) : value
    return this.#format(Intl.NumberFormat, locale, options).format(exact as number)
  }

  #format<O extends { locale?: string }, F extends Intl.NumberFormat | Intl.DateTimeFormat>(
    Format: new (locales: string[], options: O) => F,
    renderLocale: string | undefined,
    options: O,
  ): F {
    const locale = options.locale ?? renderLocale ?? this.#defaults.locale
    const key = `${Format.name} ${locale} ${JSON.stringify(options)}`
    let format = this.#formats.get(key)
    if (format === undefined) {
      if (this.#formats.size >= MAX_FORMATS) this.#formats.clear()
      format = new Format([...readLocale(locale), this.#defaults.locale], options)
      this.#formats.set(key, format)
    }
    return format as F
  }
}

/** A locale may come from a visitor, so one that makes no sense gives way to the default. */
function readLocale(locale: string): string[] {
  try {
    return Intl.getCanonicalLocales(locale.replaceAll('_', '-'))
  } catch {
    return []
  }
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === ''
}
