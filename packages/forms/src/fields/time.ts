import { formatDate, isTime } from '../formats/dates.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import { keepsText } from '../formats/input-types.ts'
import { toText } from '../formats/stored.ts'
import type { Constraint } from './constraints.ts'
import { type Input, PLAIN_INPUT } from './field.ts'
import type { Kind } from './kind.ts'
import { type TextDescription, TextField } from './text.ts'
import { type ReadResult, trimText, UNREADABLE } from './value-field.ts'

const INPUT: Input = { type: 'time', constraints: {} }

/** A time of day, which stays text. */
export class TimeField extends TextField {
  static override readonly kind: Kind<TextDescription> = {
    ...TextField.kind,
    isVariant: ({ format }) => format === 'time',
  }

  readonly isTime = true

  /** A browser leaves out the seconds or sends them as it likes, so zeros are added or dropped to suit the schema. */
  override parse(typed: string): string {
    const text = toAsciiDigits(typed)
    const { precision } = this.description
    if (precision === undefined || !isTime(text)) return super.parse(text)
    const full = text + '00:00:00.000000000'.slice(text.length)
    const length = precision < 0 ? 5 : precision === 0 ? 8 : 9 + precision
    return /[1-9]/.test(full.slice(length)) ? text : full.slice(0, length)
  }

  /** Some database libraries give a TIME column as a `Date` in UTC. */
  override format(value: unknown): string | undefined {
    return value instanceof Date ? formatDate(value, 'time') : toText(value)
  }

  override chooseInput(text: string): Input {
    return keepsText('time', text) && !this.description.isPreprocessed ? INPUT : PLAIN_INPUT
  }

  override accepts(text: string): boolean {
    return isTime(text)
  }

  override readValue(raw: unknown): ReadResult<string> {
    const text = trimText(typeof raw === 'string' ? toAsciiDigits(raw) : raw)
    return typeof text !== 'string' || isTime(text) ? text : UNREADABLE
  }

  override selectConstraints(): readonly Constraint[] {
    return []
  }

  /** JSON Schema's own format "time" needs seconds and an offset. */
  override toJsonSchema(): Record<string, unknown> {
    return { type: 'string', pattern: String.raw`^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?$` }
  }
}
