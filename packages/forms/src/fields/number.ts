import { UsageError } from '../errors.ts'
import { expandExponent, isNumeric } from '../formats/decimals.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import { findLocalNumbers, type LocalNumbers } from '../formats/local-numbers.ts'
import { isHtmlNumber, isMultiple, parseNumber } from '../formats/numbers.ts'
import { formatStored } from '../formats/stored.ts'
import { type Constraint, type Draft, dropChoicesUnless, listBeforeChange, tighten } from './constraints.ts'
import type { Modifiers } from './description.ts'
import { Field, type Input, isBlankText, PLAIN_INPUT } from './field.ts'
import type { Kind } from './kind.ts'
import { type ReadOptions, type ReadResult, UNREADABLE, type ValueField } from './value-field.ts'

export interface NumberDescription extends Modifiers {
  readonly kind: 'number'
  readonly isInteger?: boolean
  readonly minimum?: number | undefined
  readonly maximum?: number | undefined
  readonly exclusiveMinimum?: number | undefined
  readonly exclusiveMaximum?: number | undefined
  readonly multipleOf?: number | undefined
  /** The number is typed and shown as people write it in this locale. */
  readonly locale?: string | undefined
  /** The app asked for a locale, which is more than a rule implying one. Without `locale`, the visitor's is used. */
  readonly isLocalized?: boolean | undefined
  /** The schema takes the number as text with a point, so that no digit is rounded. */
  readonly isExact?: boolean
  /** With `isExact`: one of the schema's rules is known to refuse `''`. */
  readonly refusesEmpty?: boolean
}

declare module './description.ts' {
  interface Descriptions {
    number: NumberDescription
  }
}

export const DECIMAL_TEXT_INPUT: Input = { type: undefined, constraints: { inputmode: 'decimal' } }

/** People in any locale group digits with spaces, as in `1 250`, and such spaces can mean nothing else. */
const SPACED_GROUPS = /^[+-]?[1-9]\d{0,2}(?:\p{Zs}\d{3}){1,100}(?!\d)/u
const ARABIC_DECIMAL_SEPARATOR = '\u066b'

/** `Value` is for `DecimalField`, which gives text. */
export class NumberField<Value = number> extends Field<NumberDescription> implements ValueField<Value> {
  static readonly kind: Kind<NumberDescription> = {
    name: 'number',
    control: 'input',
    mayBeCheckbox: 'never',
    formatsUnion: true,
    samples: { texts: ['1', '20'], values: [1, 20] },
    constrain,
    readMetadata({ locale }) {
      if (typeof locale !== 'string' && locale !== true) return undefined
      const notation = { isLocalized: true, locale: locale === true ? undefined : locale }
      return (description) => (description.kind === 'number' ? { ...description, ...notation } : description)
    },
    withLocale: (description, locale) => (followsVisitor(description) ? { ...description, locale } : description),
  }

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

  /** Whether the field takes a decimal comma, group separators or the like, which a number input would not send. */
  get #isLocal(): boolean {
    return this.description.isLocalized === true || this.#local?.hasDecimalPoint === false
  }

  parse(text: string): Value | undefined {
    return this.parsePlain(toPlain(text, this.#local, this.description.isLocalized))
  }

  /** Reads trimmed text with a decimal point. */
  protected parsePlain(text: string): Value | undefined {
    return parseNumber(text, this.description.isInteger === true) as Value | undefined
  }

  format(value: unknown, type: unknown): string | undefined {
    const text = formatStored(value, type)
    return text && toLocal(text, this.#local)
  }

  chooseInput(text: string): Input {
    if (this.#isLocal) return DECIMAL_TEXT_INPUT
    if (this.description.isPreprocessed || (text !== '' && !isHtmlNumber(text))) return PLAIN_INPUT
    // With no `min`, a browser counts steps from the value that it was given.
    const shiftsSteps = this.#step !== undefined && this.#min === undefined && !isMultiple(Number(text), this.#step)
    return shiftsSteps ? this.#anyStep : this.#stepped
  }

  /** A number input sends 1.234 for a fraction, which a German field would read as 1234. */
  override readsInputType(type: unknown): boolean {
    return type !== 'number' || !this.#isLocal
  }

  /** The same field in a locale. Without `isLocalized`, a rule only implies the locale. */
  withNotation(notation: Pick<NumberDescription, 'locale' | 'isLocalized'>): NumberField<Value> {
    return new NumberField({ ...this.description, ...notation })
  }

  readValue(raw: unknown, options: ReadOptions | undefined): ReadResult<Value> {
    const number = typeof raw === 'string' ? this.readText(raw, options) : raw
    const isNumber = this.description.isInteger ? Number.isSafeInteger(number) : Number.isFinite(number)
    return isNumber ? (number as Value) : isBlankText(raw) ? undefined : UNREADABLE
  }

  protected readText(text: string, options: ReadOptions | undefined): Value | undefined {
    if (!this.description.isLocalized) return this.parse(text)
    // In JSON, "1.250" has a decimal point whatever language the client speaks.
    const plain = options?.encoding === 'data' ? this.parsePlain(toPlain(text, undefined, false)) : undefined
    return plain ?? this.parsePlain(toPlain(text, this.#findLocal(options), true))
  }

  get formatBound(): ValueField['formatBound'] {
    if (this.#local === undefined) return undefined
    return (bound, options) =>
      isNumeric(bound) ? toLocal(expandExponent(String(bound)), this.#findLocal(options)) : undefined
  }

  /** A field that follows the visitor is in English until the visitor's locale is known. */
  #findLocal(options: ReadOptions | undefined): LocalNumbers | undefined {
    return (followsVisitor(this.description) ? findLocalNumbers(options?.locale ?? 'en') : undefined) ?? this.#local
  }

  /** The options of a select are written with a point, which a field in a locale may read as a group separator. */
  selectConstraints(stated: readonly Constraint[]): readonly Constraint[] {
    return this.#local ? stated.filter(({ is }) => is !== 'choices') : dropChoicesUnless('number', stated)
  }

  toJsonSchema(): Record<string, unknown> {
    return { type: this.description.isInteger ? 'integer' : 'number' }
  }
}

const followsVisitor = ({ isLocalized, locale }: NumberDescription) => isLocalized === true && locale === undefined

/** Rewrites a number with a decimal point. Text that is no number in the locale is kept, so a German may type `19.90`. */
function toPlain(text: string, local: LocalNumbers | undefined, allowsSpaces: boolean | undefined): string {
  const typed = toAsciiDigits(text).trim()
  const trimmed = allowsSpaces ? typed.replace(SPACED_GROUPS, (groups) => groups.replace(/\s/g, '')) : typed
  const plain = local?.toPlain(trimmed)
  // In German the point groups digits, so `0.125` would be read as 125. No grouped number starts with a lone zero, so
  // such a point is taken for a decimal point.
  if (plain !== undefined && !(/^[+-]?0\d/.test(plain) && /^[+-]?0\D/.test(trimmed))) return plain
  return trimmed.replace(ARABIC_DECIMAL_SEPARATOR, '.')
}

function toLocal(text: string, local: LocalNumbers | undefined): string {
  return local && isHtmlNumber(text) ? local.toLocal(text) : text
}

function constrain(description: NumberDescription, constraints: readonly Constraint[]): NumberDescription {
  const number: Draft<NumberDescription> = { ...description }
  for (const constraint of listBeforeChange(description, constraints)) {
    const { is } = constraint
    if (is === 'integer') number.isInteger = true
    else if (is === 'minimum' || is === 'exclusiveMinimum') number[is] = tighten(Math.max, number[is], constraint.value)
    else if (is === 'maximum' || is === 'exclusiveMaximum') number[is] = tighten(Math.min, number[is], constraint.value)
    else if (is === 'multipleOf' && typeof constraint.value === 'number') number.multipleOf ??= constraint.value
  }
  return number
}

/**
 * HTML's bounds are inclusive. For integers "above 0" becomes `min="1"`. For other numbers it becomes `min="0"`, and the
 * schema refuses the 0.
 */
function findRange({ minimum, maximum, exclusiveMinimum, exclusiveMaximum, isInteger }: NumberDescription) {
  const above = exclusiveMinimum ?? Number.NEGATIVE_INFINITY
  const below = exclusiveMaximum ?? Number.POSITIVE_INFINITY
  const min = Math.max(minimum ?? above, isInteger ? Math.floor(above) + 1 : above)
  const max = Math.min(maximum ?? below, isInteger ? Math.ceil(below) - 1 : below)
  const unlessHuge = (bound: number) => (Math.abs(bound) < Number.MAX_SAFE_INTEGER ? bound : undefined)
  return { min: unlessHuge(isInteger ? Math.ceil(min) + 0 : min), max: unlessHuge(max) }
}
