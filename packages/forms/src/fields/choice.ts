import { toAsciiDigits } from '../formats/digits.ts'
import { isHtmlNumber, parseNumber } from '../formats/numbers.ts'
import { formatStored, normalizeLineBreaks } from '../formats/stored.ts'
import type { Constraint } from './constraints.ts'
import type { Modifiers, Primitive } from './description.ts'
import { Field, type Input, isBlankText, PLAIN_INPUT, type Reading, Usage } from './field.ts'
import type { Kind } from './kind.ts'
import { type ReadResult, UNREADABLE, type ValueField } from './value-field.ts'

export interface ChoiceDescription extends Modifiers {
  readonly kind: 'choice'
  readonly choices: readonly Primitive[]
}

declare module './description.ts' {
  interface Descriptions {
    choice: ChoiceDescription
  }
}

const NUMBER_INPUT: Input = { type: 'number', constraints: { step: 'any' } }

/** One of a fixed set of values, which a browser sends as text. */
export class ChoiceField extends Field<ChoiceDescription> implements ValueField<Primitive> {
  static readonly kind: Kind<ChoiceDescription> = {
    name: 'choice',
    control: 'select',
    mayBeCheckbox: 'always',
    formatsUnion: true,
    samples: undefined,
    constrain: (description) => description,
    listChoices: ({ choices }) => choices,
  }

  readonly #byText = new Map<string, Primitive>()
  readonly #isNumeric: boolean
  #values: ReadonlySet<unknown> | undefined

  constructor(description: ChoiceDescription) {
    super(description)
    for (const choice of description.choices) {
      const text = normalizeLineBreaks(String(choice))
      // If both `1` and `'1'` are choices, the string wins, because a browser sends text.
      if (typeof choice === 'string' || !this.#byText.has(text)) this.#byText.set(text, choice)
    }
    this.#isNumeric = description.choices.length > 0 && description.choices.every((each) => typeof each === 'number')
  }

  parse(text: string): Primitive | undefined {
    const found = this.#byText.get(normalizeLineBreaks(text)) ?? this.#byText.get(text.trim())
    return (
      found ?? (this.#isNumeric ? this.#byText.get(String(parseNumber(toAsciiDigits(text).trim(), false))) : undefined)
    )
  }

  protected override readBlank(raw: unknown, reading: Reading): unknown {
    // A choice may be white space, such as the separator of a file.
    const choice = typeof raw === 'string' ? this.#byText.get(normalizeLineBreaks(raw)) : undefined
    if (choice !== undefined) return choice
    // Radio buttons send nothing when none is chosen, which must not turn a stored null into the default.
    return super.readBlank(this.description.getDefault && !reading.isQuery ? '' : raw, reading)
  }

  override measureUsage(raw: unknown, isPost: boolean): number {
    const isWhiteSpaceChoice = typeof raw === 'string' && raw !== '' && raw.trim() === '' && this.#byText.has(raw)
    return isWhiteSpaceChoice ? Usage.FILLED : super.measureUsage(raw, isPost)
  }

  format(value: unknown, type: unknown): string | undefined {
    return formatStored(value, type)
  }

  chooseInput(text: string): Input {
    return this.#isNumeric && (text === '' || isHtmlNumber(text)) ? NUMBER_INPUT : PLAIN_INPUT
  }

  readValue(raw: unknown): ReadResult<Primitive> {
    this.#values ??= new Set(this.description.choices)
    if (raw !== '' && this.#values.has(raw)) return raw as Primitive
    if (isBlankText(raw)) return undefined
    const isScalar = typeof raw === 'string' || typeof raw === 'number' || typeof raw === 'boolean'
    return (isScalar ? this.parse(String(raw)) : undefined) ?? UNREADABLE
  }

  selectConstraints(): readonly Constraint[] {
    return []
  }

  toJsonSchema(): Record<string, unknown> {
    const { choices } = this.description
    const types = new Set(choices.map((choice) => typeof choice))
    return { type: types.size === 1 ? [...types][0] : undefined, enum: [...choices] }
  }
}
