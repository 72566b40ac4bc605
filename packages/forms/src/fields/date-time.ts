import { getLanguage, lazy } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import { findDateType, formatDate, formatTimestamp, hasOffset, parseDate, toDate } from '../formats/dates.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import { toText } from '../formats/stored.ts'
import { findTimeZone, type TimeZone } from '../formats/time-zones.ts'
import { LANGUAGES } from '../formats/words.ts'
import type { Constraint } from './constraints.ts'
import { type DateDescription, DateField } from './date.ts'
import type { Description } from './description.ts'
import { type Input, PLAIN_INPUT, type Reading } from './field.ts'
import type { Kind } from './kind.ts'
import { type ReadOptions, type ReadResult, trimText, UNREADABLE, type ValueField } from './value-field.ts'

const INPUT: Input = { type: 'datetime-local', constraints: {} }

const WALL_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?$/

/**
 * How a message writes a moment, by language. English keeps ISO text, because its regions order day and month
 * differently. So does a language that we have no messages in, because its messages are in English.
 */
const BOUND_FORMATS = new Map(
  LANGUAGES.filter((language) => language !== 'en').map((language) => {
    const create = (timeStyle: 'short' | 'medium') =>
      lazy(() => new Intl.DateTimeFormat(language, { dateStyle: 'medium', timeStyle, timeZone: 'UTC' }))
    return [language, { getMinutes: create('short'), getSeconds: create('medium') }]
  }),
)

/** A moment that is typed and shown as wall time in one zone. */
export class DateTimeField extends DateField implements ValueField<Date> {
  static override readonly kind: Kind<DateDescription> = {
    ...DateField.kind,
    isVariant: ({ timeZone }) => timeZone !== undefined,
    readMetadata: ({ timeZone }) =>
      typeof timeZone === 'string' ? (description) => withTimeZone(description, timeZone) : undefined,
  }

  readonly timeZone: TimeZone
  readonly isTime = true

  constructor(description: DateDescription) {
    super(description)
    const zone = findTimeZone(description.timeZone ?? 'UTC')
    if (zone === undefined)
      throw new UsageError(`A field has the timeZone "${description.timeZone}". Give one such as "Europe/Berlin".`)
    this.timeZone = zone
  }

  /** A time that occurs twice is the first of the two, unless the text has an offset. */
  override parse(typed: string): Date | string | undefined {
    const text = toAsciiDigits(typed)
    const written = text.includes(':') ? parseDate(text.trim())?.getTime() : undefined
    const time = written === undefined || hasOffset(text) ? written : this.timeZone.findMoment(written)
    const date = new Date(time ?? Number.NaN)
    if (Number.isNaN(date.getTime())) return undefined
    return this.description.isText ? formatTimestamp(date, this.description.precision) : date
  }

  /** Whether the text is a time that the clocks skip. */
  isSkipped(typed: string): boolean {
    const text = toAsciiDigits(typed)
    return text.includes(':') && parseDate(text.trim()) !== undefined && this.parse(text) === undefined
  }

  /** Unreadable text becomes an invalid `Date`. A schema that coerces would read the text in the zone of the server. */
  protected override convert(raw: unknown, reading: Reading): unknown {
    const value = super.convert(raw, reading)
    if (typeof value === 'string' && this.isSkipped(value)) reading.skippedTimes.push([...reading.path])
    return typeof value === 'string' && value !== '' && !this.description.isText ? new Date(Number.NaN) : value
  }

  /** Where wall time would be read as another moment, the offset is added, and the input becomes a text input. */
  override format(value: unknown): string | undefined {
    const time = toDate(value)?.getTime()
    if (time === undefined) return toText(value)
    if (Number.isNaN(time)) return undefined
    const wallTime = this.timeZone.toWallTime(time)
    const text = formatDate(new Date(wallTime), 'datetime-local')
    if (text !== undefined && this.timeZone.findMoment(wallTime) === time) return text
    const offset = formatDate(new Date(Math.abs(wallTime - time)), 'time')
    const hasIsoOffset = text !== undefined && offset?.length === 'HH:mm'.length
    return hasIsoOffset ? `${text}${wallTime < time ? '-' : '+'}${offset}` : new Date(time).toISOString()
  }

  override chooseInput(text: string): Input {
    return text === '' || findDateType(text) === 'datetime-local' ? INPUT : PLAIN_INPUT
  }

  readValue(raw: unknown): ReadResult<Date> {
    if (raw instanceof Date) return Number.isNaN(raw.getTime()) ? UNREADABLE : raw
    const text = trimText(raw)
    if (typeof text !== 'string') return text
    const date = this.parse(text)
    return date instanceof Date ? date : UNREADABLE
  }

  formatBound(bound: unknown, { locale = 'en' }: ReadOptions): string | undefined {
    const date = typeof bound === 'string' && WALL_TIME.test(bound) ? parseDate(bound) : undefined
    const formats = date && BOUND_FORMATS.get(getLanguage(locale))
    return formats && (date.getUTCSeconds() ? formats.getSeconds() : formats.getMinutes()).format(date)
  }

  selectConstraints(): readonly Constraint[] {
    return []
  }

  toJsonSchema(): Record<string, unknown> {
    return { type: 'string', format: 'date-time' }
  }
}

/** A zone applies to a `Date` and to the text of a timestamp. */
function withTimeZone(description: Description, timeZone: string): Description {
  if (description.kind === 'date') return { ...description, timeZone }
  const isTimestamp = description.kind === 'text' && description.format === 'timestamp'
  return isTimestamp ? { ...description, kind: 'date', isText: true, timeZone } : description
}
