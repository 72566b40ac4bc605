import { DATE_TYPES, findDateType, formatDate, isUtcMidnight, parseDate, toDate } from '../formats/dates.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import { formatStored } from '../formats/stored.ts'
import type { Modifiers } from './description.ts'
import { Field, type Input, PLAIN_INPUT } from './field.ts'
import type { Kind } from './kind.ts'

export interface DateDescription extends Modifiers {
  readonly kind: 'date'
  /** The moment is typed and shown as the clocks in this zone show it. */
  readonly timeZone?: string
  /** The schema takes ISO text and not a `Date`. Its `precision` is as for a timestamp. */
  readonly isText?: boolean
  readonly precision?: number | undefined
}

declare module './description.ts' {
  interface Descriptions {
    date: DateDescription
  }
}

const DAY_INPUT: Input = { type: 'date', constraints: {} }
const TIME_INPUT: Input = { type: 'datetime-local', constraints: {} }

/** A field whose schema takes a `Date`. Its input shows the time of day only if the value has one. */
export class DateField extends Field<DateDescription> {
  static readonly kind: Kind<DateDescription> = {
    name: 'date',
    control: 'input',
    mayBeCheckbox: 'never',
    formatsUnion: true,
    samples: { texts: ['2001-02-03', '2004-05-06'], values: [new Date('2001-02-03'), new Date('2004-05-06')] },
    constrain: (description) => description,
  }

  parse(text: string): Date | string | undefined {
    return parseDate(toAsciiDigits(text).trim())
  }

  format(value: unknown, type: unknown): string | undefined {
    const date = DATE_TYPES.has(type) ? undefined : toDate(value)
    if (date === undefined) return formatStored(value, type)
    return formatDate(date, isUtcMidnight(date) ? 'date' : 'datetime-local')
  }

  chooseInput(text: string): Input {
    const type = text === '' ? 'date' : findDateType(text)
    return type === undefined ? PLAIN_INPUT : type === 'date' ? DAY_INPUT : TIME_INPUT
  }

  /** A visitor who has cleared a date with a time still needs an input that takes a time. */
  override chooseClearedInput(getStored: () => string): Input {
    return this.chooseInput(getStored())
  }
}
