import { formatDate, isTime } from '../formats/dates.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import { keepsText } from '../formats/input-types.ts'
import { toText } from '../formats/stored.ts'
import { type Input, PLAIN_INPUT } from './field.ts'
import { TextField } from './text.ts'

const INPUT: Input = { type: 'time', constraints: {} }

/** A time of day, which stays text. */
export class TimeField extends TextField {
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
}
