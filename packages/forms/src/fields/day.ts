import { findDateType, formatStoredDate, isDay, parseDate } from '../formats/dates.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import type { Constraint } from './constraints.ts'
import type { Input } from './field.ts'
import type { Kind } from './kind.ts'
import { isFormat, type TextDescription, TextField } from './text.ts'
import { type ReadResult, trimText, UNREADABLE } from './value-field.ts'

const INPUT: Input = { type: 'date', constraints: {} }
const TEXT_INPUT: Input = { type: undefined, constraints: { pattern: undefined, inputmode: undefined } }

/** A calendar day. It stays `yyyy-MM-dd` text, which no time zone can shift. */
export class DayField extends TextField {
  static override readonly kind: Kind<TextDescription> = {
    ...TextField.kind,
    isVariant: ({ format }) => format === 'day',
  }

  override parse(text: string): string {
    return super.parse(toAsciiDigits(text))
  }

  override format(value: unknown, type: unknown): string | undefined {
    return formatStoredDate(value, 'date') ?? super.format(value, type)
  }

  override chooseInput(text: string): Input {
    const fits = text === '' || findDateType(text) === 'date'
    return fits && !this.description.isPreprocessed ? INPUT : TEXT_INPUT
  }

  override accepts(text: string): boolean {
    return parseDate(text) !== undefined
  }

  override readValue(raw: unknown): ReadResult<string> {
    const text = trimText(typeof raw === 'string' ? toAsciiDigits(raw) : raw)
    return typeof text !== 'string' || isDay(text) ? text : UNREADABLE
  }

  /** The rules cannot give a day another format. */
  override selectConstraints(stated: readonly Constraint[]): readonly Constraint[] {
    return super.selectConstraints(stated.filter((each) => !isFormat(each)))
  }

  override toJsonSchema(): Record<string, unknown> {
    return { type: 'string', format: 'date' }
  }
}
