import { expandExponent, parseDecimal } from '../formats/decimals.ts'
import { toText } from '../formats/stored.ts'
import type { Description } from './description.ts'
import { type Input, isBlankText, type Reading } from './field.ts'
import type { Kind } from './kind.ts'
import { DECIMAL_TEXT_INPUT, type NumberDescription, NumberField } from './number.ts'
import { type ReadOptions, type ReadResult, UNREADABLE } from './value-field.ts'

/** A browser may keep the value of a number input as a double, which holds this many digits exactly. */
const MAX_EXACT_DIGITS = 15

/** A number that stays text from the browser to the schema, and so is never rounded. */
export class DecimalField extends NumberField<string> {
  static override readonly kind: Kind<NumberDescription> = {
    ...NumberField.kind,
    isVariant: ({ isExact }) => isExact === true,
    readMetadata: ({ format }) => (format === 'decimal' ? toDecimal : undefined),
  }

  protected override parsePlain(text: string): string | undefined {
    return parseDecimal(text)
  }

  /** If a rule refuses `''`, the schema gets `''`, so that the visitor sees that rule's message. */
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

  /** A decimal is typed in the locale even if a rule only implies one. */
  override withNotation({ locale }: Pick<NumberDescription, 'locale'>): DecimalField {
    return new DecimalField({ ...this.description, locale, isLocalized: true })
  }

  override readValue(raw: unknown, options: ReadOptions | undefined): ReadResult<string> {
    if (isBlankText(raw)) return undefined
    if (typeof raw === 'string') return this.readText(raw, options) ?? UNREADABLE
    const isNumber = typeof raw === 'number' || typeof raw === 'bigint'
    return (isNumber ? parseDecimal(expandExponent(String(raw))) : undefined) ?? UNREADABLE
  }

  override toJsonSchema(): Record<string, unknown> {
    return { type: 'string', pattern: String.raw`^-?\d+(\.\d+)?$` }
  }
}

function toDecimal(description: Description): Description {
  return description.kind === 'text' ? { ...description, kind: 'number', isExact: true } : description
}
