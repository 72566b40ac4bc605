import { UsageError } from '../errors.ts'
import { findDateType, formatDate, formatTimestamp, hasOffset, parseDate, toDate } from '../formats/dates.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import { toText } from '../formats/stored.ts'
import { findTimeZone, type TimeZone } from '../formats/time-zones.ts'
import type { DateDescription } from './description.ts'
import { Field, type Input, PLAIN_INPUT, type Reading } from './field.ts'

const INPUT: Input = { type: 'datetime-local', constraints: {} }

/** A moment that is typed and shown as wall time in one zone. */
export class DateTimeField extends Field<DateDescription> {
  readonly #zone: TimeZone

  constructor(description: DateDescription) {
    super(description)
    const zone = findTimeZone(description.timeZone ?? 'UTC')
    if (zone === undefined)
      throw new UsageError(`A field has the timeZone "${description.timeZone}". Give one such as "Europe/Berlin".`)
    this.#zone = zone
  }

  /** A time that occurs twice is the first of the two, unless the text has an offset. */
  override parse(typed: string): Date | string | undefined {
    const text = toAsciiDigits(typed)
    const written = text.includes(':') ? parseDate(text.trim())?.getTime() : undefined
    const time = written === undefined || hasOffset(text) ? written : this.#zone.findMoment(written)
    const date = new Date(time ?? Number.NaN)
    if (Number.isNaN(date.getTime())) return undefined
    return this.description.isText ? formatTimestamp(date, this.description.precision) : date
  }

  /** Whether the text is a time that the clocks skip. */
  isSkipped(typed: string): boolean {
    const text = toAsciiDigits(typed)
    return text.includes(':') && parseDate(text.trim()) !== undefined && this.parse(text) === undefined
  }

  /** Text is not passed on, because a schema that coerces would read it in the zone of the server. */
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
    const wallTime = this.#zone.toWallTime(time)
    const text = formatDate(new Date(wallTime), 'datetime-local')
    if (text !== undefined && this.#zone.findMoment(wallTime) === time) return text
    const offset = formatDate(new Date(Math.abs(wallTime - time)), 'time')
    const hasIsoOffset = text !== undefined && offset?.length === 'HH:mm'.length
    return hasIsoOffset ? `${text}${wallTime < time ? '-' : '+'}${offset}` : new Date(time).toISOString()
  }

  override chooseInput(text: string): Input {
    return text === '' || findDateType(text) === 'datetime-local' ? INPUT : PLAIN_INPUT
  }
}
