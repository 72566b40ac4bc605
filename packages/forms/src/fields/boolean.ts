import { toText } from '../formats/stored.ts'
import type { Constraint } from './constraints.ts'
import type { Modifiers } from './description.ts'
import { Field, type Input, isBlankText, type Reading, Usage } from './field.ts'
import type { Kind } from './kind.ts'
import { type ReadResult, UNREADABLE, type ValueField } from './value-field.ts'

export interface BooleanDescription extends Modifiers {
  readonly kind: 'boolean'
  /** The one value that the schema accepts, if it is a literal. */
  readonly only?: boolean | undefined
  /** The texts for a schema that turns text into a boolean. If `no` is undefined, so is the input for an unticked box. */
  readonly words?: { readonly yes: string; readonly no: string | undefined }
}

declare module './description.ts' {
  interface Descriptions {
    boolean: BooleanDescription
  }
}

const UNTICKED = new Set(['', '0', 'false', 'off', 'no'])
const CHECKBOX: Input = { type: 'checkbox', constraints: {} }

/** A hidden input may come before a checkbox of the same name, to be sent when the box is not. The last value counts. */
function getLast(raw: unknown): unknown {
  return Array.isArray(raw) ? raw.at(-1) : raw
}

/** A ticked checkbox sends its `value`, whatever that is. Returns `undefined` for what no checkbox could have sent. */
export function parseTick(raw: unknown): boolean | undefined {
  const last = getLast(raw)
  if (typeof last === 'string') return last === 'on' || !UNTICKED.has(last.trim().toLowerCase())
  if (typeof last === 'boolean' || typeof last === 'number' || typeof last === 'bigint') return Boolean(last)
  return last === undefined || last === null ? false : undefined
}

export class BooleanField extends Field<BooleanDescription> implements ValueField<boolean> {
  static readonly kind: Kind<BooleanDescription> = {
    name: 'boolean',
    control: 'checkbox',
    mayBeCheckbox: 'always',
    formatsUnion: false,
    // `schemas/preprocess.ts` tries the words for yes and no instead.
    samples: undefined,
    constrain: (description, constraints) =>
      constraints.some(({ is }) => is === 'required') ? { ...description, only: true } : description,
    listChoices: ({ words }) => [words?.yes ?? true, words?.no ?? false],
  }

  readonly valueWhenAbsent = false

  /** A checkbox sends nothing when unticked, which means false. A blank is the "unknown" option of a select. */
  protected override convert(raw: unknown, reading: Reading): unknown {
    const { only, words, isOptional, isNullable, getDefault } = this.description
    const last = getLast(raw)
    if (last === undefined && reading.isQuery && isOptional) return undefined
    const mayBeUnknown = isNullable || (isOptional && (getDefault === undefined || reading.isQuery))
    if (last !== undefined && isBlankText(last) && mayBeUnknown) return this.readBlank(last, reading)

    const isTicked = parseTick(last)
    if (isTicked === false && only === true && !this.isRequired) return this.readBlank('', reading)
    if (words) return isBlankText(last) ? words.no : last
    return isTicked ?? raw
  }

  /** Only a union calls this. Unlike `parseTick`, it leaves any other text to the union's other branches. */
  parse(text: string): boolean | undefined {
    return text === 'true' ? true : text === 'false' ? false : undefined
  }

  format(value: unknown): string | undefined {
    // MySQL's BIT(1) comes as a buffer of one byte, and SQLite has only 0 and 1.
    const isTicked = value instanceof Uint8Array ? value.some(Boolean) : parseTick(value)
    if (value === undefined || value === null || isTicked === undefined) return undefined
    const { yes = 'true', no = 'false' } = this.description.words ?? {}
    return isTicked && value !== no ? yes : no
  }

  /** Whether the text of a control stands for true. A checkbox that was not sent has the text `undefined`. */
  isTicked(text: unknown): boolean {
    return parseTick(text) === true && text !== this.description.words?.no
  }

  chooseInput(): Input {
    return CHECKBOX
  }

  /** The template's own words, such as `yes` and `no`, are kept. */
  override formatChoice(value: unknown): string | undefined {
    return toText(value)
  }

  override toChoiceKey(text: string): string {
    return text === '' ? '' : String(this.isTicked(text))
  }

  override measureUsage(raw: unknown, isPost: boolean): number {
    const isTicked = parseTick(raw)
    if (isTicked !== false) return isTicked && isPost && this.isTicked(this.getPreset()) ? Usage.PRESET : Usage.FILLED
    // The "no" of a select is an answer, unless the rest of its row is missing.
    if (isPost && raw === 'false') return Usage.PRESET
    return this.description.only === true && this.isRequired ? Usage.MISSING : Usage.BLANK
  }

  override matches(raw: unknown, value: unknown): boolean {
    return this.isTicked(raw) === this.isTicked(value)
  }

  /** In a list of booleans, `false` is an entry like any other. */
  override isUnused(raw: unknown): boolean {
    return isBlankText(raw)
  }

  /** An unticked box counts as blank, so that a required one is refused. */
  readValue(raw: unknown): ReadResult<boolean> {
    return (parseTick(raw) ?? UNREADABLE) || undefined
  }

  selectConstraints(stated: readonly Constraint[]): readonly Constraint[] {
    return stated.filter(({ is }) => is === 'required')
  }

  toJsonSchema(): Record<string, unknown> {
    return { type: 'boolean' }
  }
}
