import { DATE_TYPES, findDateType, formatDate, isUtcMidnight, parseDate, toDate } from '../formats/dates.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import type { DateDescription } from './description.ts'
import { Field, type Input, PLAIN_INPUT } from './field.ts'

const DAY_INPUT: Input = { type: 'date', constraints: {} }
const TIME_INPUT: Input = { type: 'datetime-local', constraints: {} }

/** A field whose schema takes a `Date`. Its input shows the time of day only if the value has one. */
export class DateField extends Field<DateDescription> {
  override parse(text: string): Date | undefined {
    return parseDate(toAsciiDigits(text).trim())
  }

  override format(value: unknown, type: unknown): string | undefined {
    const date = DATE_TYPES.has(type) ? undefined : toDate(value)
    if (date === undefined) return super.format(value, type)
    return formatDate(date, isUtcMidnight(date) ? 'date' : 'datetime-local')
  }

  override chooseInput(text: string): Input {
    const type = text === '' ? 'date' : findDateType(text)
    return type === undefined ? PLAIN_INPUT : type === 'date' ? DAY_INPUT : TIME_INPUT
  }
}
