import { expandExponent, parseDecimal } from '../formats/decimals.ts'
import { toText } from '../formats/stored.ts'
import type { Input, Reading } from './field.ts'
import { DECIMAL_TEXT_INPUT, NumberField } from './number.ts'

/** A browser may keep the value of a number input as a double, which holds this many digits exactly. */
const MAX_EXACT_DIGITS = 15

/** A number that stays text from the browser to the schema, and so is never rounded. */
export class DecimalField extends NumberField {
  override parse(text: string): string | undefined {
    return parseDecimal(this.toPlain(text))
  }

  /** As for other text, a rule that refuses `''` words the message. */
  protected override readBlank(raw: unknown, reading: Reading): unknown {
    return this.isRequired && this.description.refusesEmpty ? '' : super.readBlank(raw, reading)
  }

  override format(value: unknown): string | undefined {
    const text = toText(value)
    return text && super.format(expandExponent(text), undefined)
  }

  override chooseInput(text: string): Input {
    return text.replace(/\D/g, '').length > MAX_EXACT_DIGITS ? DECIMAL_TEXT_INPUT : super.chooseInput(text)
  }
}
