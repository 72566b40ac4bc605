import { UsageError } from '../errors.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import { findLocalNumbers, type LocalNumbers } from '../formats/local-numbers.ts'
import { isHtmlNumber, isMultiple, parseNumber } from '../formats/numbers.ts'
import type { NumberDescription, PlainDescription } from './description.ts'
import { Field, type Input, PLAIN_INPUT } from './field.ts'

export const DECIMAL_TEXT_INPUT: Input = { type: undefined, constraints: { inputmode: 'decimal' } }

/** People group digits with spaces in any locale, and nothing else can be meant by them. */
const SPACED_GROUPS = /^[+-]?[1-9]\d{0,2}(?:\p{Zs}\d{3}){1,100}(?!\d)/u
const ARABIC_DECIMAL_SEPARATOR = '\u066b'

export class NumberField extends Field<NumberDescription> {
  readonly #local: LocalNumbers | undefined
  readonly #step: number | undefined
  readonly #min: number | undefined
  readonly #stepped: Input
  readonly #anyStep: Input

  constructor(description: NumberDescription) {
    super(description)
    const { isLocalized, locale = isLocalized ? 'en' : undefined, isInteger, multipleOf } = description
    const { min, max } = findRange(description)
    const step = multipleOf ? Math.abs(multipleOf) : isInteger ? 1 : undefined
    this.#local = locale === undefined ? undefined : findLocalNumbers(locale)
    if (locale !== undefined && this.#local === undefined)
      throw new UsageError(`A field has the locale "${locale}". Give one such as "de-AT", or true for the visitor's.`)
    this.#min = min
    // A browser counts steps from `min`, and the schema counts from zero.
    this.#step = step !== undefined && isMultiple(min ?? 0, step) ? step : undefined
    this.#stepped = { type: 'number', constraints: { min, max, step: this.#step ?? 'any' } }
    this.#anyStep = { type: 'number', constraints: { min, max, step: 'any' } }
  }

  /** Whether it is typed with a decimal comma, group separators or the like, which `<input type="number">` would not send. */
  get isLocal(): boolean {
    return this.description.isLocalized === true || this.#local?.hasDecimalPoint === false
  }

  override parse(text: string): number | string | undefined {
    return parseNumber(this.toPlain(text), this.description.isInteger === true)
  }

  /** Text that is no number in the locale is left as it is, so a German may also type `19.90`. */
  protected toPlain(text: string): string {
    const typed = toAsciiDigits(text).trim()
    const trimmed = this.description.isLocalized
      ? typed.replace(SPACED_GROUPS, (groups) => groups.replace(/\s/g, ''))
      : typed
    const plain = this.#local?.toPlain(trimmed)
    // Nobody groups the digits of 125 as 0.125.
    if (plain !== undefined && !(/^[+-]?0\d/.test(plain) && /^[+-]?0\D/.test(trimmed))) return plain
    return trimmed.replace(ARABIC_DECIMAL_SEPARATOR, '.')
  }

  override format(value: unknown, type: unknown): string | undefined {
    const text = super.format(value, type)
    return this.#local && text !== undefined && isHtmlNumber(text) ? this.#local.toLocal(text) : text
  }

  override chooseInput(text: string): Input {
    if (this.isLocal) return DECIMAL_TEXT_INPUT
    if (this.description.isPreprocessed || (text !== '' && !isHtmlNumber(text))) return PLAIN_INPUT
    // With no `min`, a browser counts steps from the value that it was given.
    const shiftsSteps = this.#step !== undefined && this.#min === undefined && !isMultiple(Number(text), this.#step)
    return shiftsSteps ? this.#anyStep : this.#stepped
  }
}

/** HTML's bounds are inclusive. For a fraction the excluded bound itself is let through, for the schema to refuse. */
function findRange({ minimum, maximum, exclusiveMinimum, exclusiveMaximum, isInteger }: NumberDescription) {
  const above = exclusiveMinimum ?? Number.NEGATIVE_INFINITY
  const below = exclusiveMaximum ?? Number.POSITIVE_INFINITY
  const min = Math.max(minimum ?? above, isInteger ? Math.floor(above) + 1 : above)
  const max = Math.min(maximum ?? below, isInteger ? Math.ceil(below) - 1 : below)
  const unlessHuge = (bound: number) => (Math.abs(bound) < Number.MAX_SAFE_INTEGER ? bound : undefined)
  return { min: unlessHuge(isInteger ? Math.ceil(min) + 0 : min), max: unlessHuge(max) }
}

/** It is a text input, since a browser may round the value of a number input. */
export class BigIntField extends Field<PlainDescription> {
  override parse(text: string): bigint | undefined {
    const typed = toAsciiDigits(text).trim()
    // Parsing takes more than linear time, so the length has a limit.
    return /^[+-]?\d{1,1000}$/.test(typed) ? BigInt(typed) : undefined
  }
}
