import { toAsciiDigits } from '../formats/digits.ts'
import { isHtmlNumber, parseNumber } from '../formats/numbers.ts'
import { normalizeLineBreaks } from '../formats/stored.ts'
import type { ChoiceDescription, Primitive } from './description.ts'
import { Field, type Input, PLAIN_INPUT, type Reading, Usage } from './field.ts'

const NUMBER_INPUT: Input = { type: 'number', constraints: { step: 'any' } }

/** One of a fixed set of values, which a browser sends as text. */
export class ChoiceField extends Field<ChoiceDescription> {
  readonly #byText = new Map<string, Primitive>()
  readonly #isNumeric: boolean

  constructor(description: ChoiceDescription) {
    super(description)
    for (const choice of description.choices) {
      const text = normalizeLineBreaks(String(choice))
      // Of `1` and `'1'`, the text is what was sent.
      if (typeof choice === 'string' || !this.#byText.has(text)) this.#byText.set(text, choice)
    }
    this.#isNumeric = description.choices.length > 0 && description.choices.every((each) => typeof each === 'number')
  }

  override parse(text: string): Primitive | undefined {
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

  override chooseInput(text: string): Input {
    return this.#isNumeric && (text === '' || isHtmlNumber(text)) ? NUMBER_INPUT : PLAIN_INPUT
  }
}
