import { ignoreRejection, isThenable, type SchemaIssue } from '@pagewright/core'
import { normalizeLineBreaks, toText } from '../formats/stored.ts'
import type { Description } from './description.ts'
import type { Kind } from './kind.ts'
import { mayBePassword } from './password-names.ts'

export type Attributes = Record<string, unknown>
export type Path = (string | number)[]

/** The state of reading one post or query string. */
export interface Reading {
  /** A query string may come from a link, so a name that is missing from it is not an unticked box. */
  readonly isQuery: boolean
  /** Where in the value the field that is being read will stand. */
  readonly path: Path
  /** The required text fields that were blank. The schema got `''` for each, so that the app's own rule words the issue. */
  readonly blanks: { path: Path; explainMissing: () => SchemaIssue | undefined }[]
  /** The fields that hold a time which the clocks skip. A schema sees only that it is no date. */
  readonly skippedTimes: Path[]
}

/** The `<input>` that shows a value. */
export interface Input {
  readonly type: string | undefined
  /** The attributes that the browser checks. None of them refuses a value that the schema accepts. */
  readonly constraints: Attributes
}

export const PLAIN_INPUT: Input = { type: undefined, constraints: {} }

/** What a visitor did with a field. For a group these are added up as bits. */
export const Usage = {
  BLANK: 0,
  /** The field still holds the default that the form showed. */
  PRESET: 1,
  /** The field is blank, and required. */
  MISSING: 2,
  FILLED: 4,
} as const

export function isBlankText(raw: unknown): boolean {
  return raw === undefined || raw === null || (typeof raw === 'string' && raw.trim() === '')
}

/**
 * One field of a form, or the form itself. Each kind of field is a subclass with a static `kind` and the three abstract
 * methods. The other methods are right for any single value in one input, and the other kinds override them.
 */
export abstract class Field<Own extends Description = Description> {
  readonly description: Own
  readonly kind: Kind
  /** Whether the schema refuses a blank. */
  readonly isRequired: boolean

  constructor(description: Own) {
    this.description = description
    // `create.ts` compiles only if every class in `kinds.ts` has this.
    this.kind = (new.target as unknown as { kind: Kind }).kind
    this.isRequired = !description.isOptional && !description.isNullable && !description.allowsEmpty
  }

  /** The value of text that is not blank, or `undefined` if the text is not of this kind. It undoes `format()`. */
  abstract parse(text: string): unknown

  /** Writes a stored value as the text of a control. `type` is the input type that the template asks for. */
  abstract format(value: unknown, type: unknown): string | undefined

  /** The input for this text. A browser empties an input whose type does not fit its value, so the type may depend on it. */
  abstract chooseInput(text: string): Input

  /** Converts what was sent into the schema's input. What cannot be converted is passed on, for the schema to refuse. */
  read(raw: unknown, reading: Reading): unknown {
    // Apps rely on their preprocess function getting the text of a query string, unconverted.
    if (raw === null || (reading.isQuery && this.description.isPreprocessed)) return raw
    const { takesBlank } = this.description
    if (takesBlank && isBlankText(raw) && (raw !== undefined || takesBlank === 'always')) return ''
    return this.description.takesText && !isBlankText(raw) ? raw : this.convert(raw, reading)
  }

  protected convert(raw: unknown, reading: Reading): unknown {
    if (isBlankText(raw)) return this.readBlank(raw, reading)
    return typeof raw === 'string' ? (this.parse(raw) ?? normalizeLineBreaks(raw)) : raw
  }

  /** A browser does not send a disabled control. So a name that is missing, unlike a blank, must not clear a stored value. */
  protected readBlank(raw: unknown, _reading: Reading): unknown {
    const { allowsEmpty, isNullable, isOptional } = this.description
    if (allowsEmpty && raw !== undefined) return ''
    return isNullable && (raw !== undefined || !isOptional) ? null : undefined
  }

  /** The input for a control that the visitor has cleared. `getStored` returns the text that it showed before. */
  chooseClearedInput(_getStored: () => string): Input {
    return this.chooseInput('')
  }

  /** Whether the field can read what an input sends whose `type` the template has chosen. */
  readsInputType(_type: unknown): boolean {
    return true
  }

  /** The `value` of an option, a radio button or a checkbox that stands for this value. */
  formatChoice(value: unknown): string | undefined {
    return this.format(this.encode(value), undefined)
  }

  /** Two texts are the same choice if this returns the same key for them. */
  toChoiceKey(text: string): string {
    return normalizeLineBreaks(text)
  }

  /** The values in what is stored for a control. Each entry of an array or a set gets a control or an option of its own. */
  listValues(stored: unknown): unknown[] {
    return stored instanceof Set || Array.isArray(stored) ? [...stored] : [stored]
  }

  /** Whether the schema leaves the type of the value open, so that it may be a list or a password. */
  get hasSeveralTypes(): boolean {
    return false
  }

  /** Whether the control with this name holds a password, which is not written into a page. */
  classifyPassword(name: string): 'declared' | 'guessed' | undefined {
    return this.hasSeveralTypes && mayBePassword(name) ? 'guessed' : undefined
  }

  /** The default to show. A default that is new each time, such as an id or the time, is left for the schema to fill in. */
  getPreset(): unknown {
    const { getDefault } = this.description
    if (getDefault === undefined) return undefined
    const [first, second] = [getDefault(), getDefault()]
    for (const each of [first, second]) ignoreRejection(each)
    const isNow = first instanceof Date && Math.abs(Date.now() - first.getTime()) < 1000
    return isThenable(first) || isNow || toText(first) !== toText(second) ? undefined : first
  }

  /** The schema's input for a stored value. The two differ only where the schema transforms, and can do so in reverse. */
  encode(value: unknown): unknown {
    const { encode } = this.description
    return encode && value !== undefined && value !== null ? encode(value) : value
  }

  /** Returns bits of `Usage`. Only a post can be `PRESET`, because other input does not come from our form. */
  measureUsage(raw: unknown, isPost: boolean): number {
    if (isBlankText(raw)) return this.isRequired ? Usage.MISSING : Usage.BLANK
    return isPost && this.holdsPreset(raw) ? Usage.PRESET : Usage.FILLED
  }

  protected holdsPreset(raw: unknown): boolean {
    const preset = this.getPreset()
    return preset !== undefined && this.matches(raw, preset)
  }

  /** Whether `raw` is what the controls send while they show `value`. */
  matches(raw: unknown, value: unknown): boolean {
    const canonical = (each: unknown) =>
      isBlankText(each) ? undefined : this.format(this.parse(String(each)) ?? each, undefined)
    return typeof raw !== 'object' && canonical(raw) === canonical(this.format(this.encode(value), undefined))
  }

  /**
   * Whether this is a spare row or an optional group that the visitor left alone. It may hold defaults, as long as a
   * required field in it is blank.
   */
  isUnused(raw: unknown, isPost: boolean): boolean {
    const usage = this.measureUsage(raw, isPost)
    return usage < Usage.FILLED && usage !== Usage.PRESET
  }

  /** The field under a key of this group or list, if the schema has one there. */
  findChild(_key: string): Field | undefined {
    return undefined
  }

  /** The fields directly inside this one: the members of a group, the item of a list, or the branches of a union. */
  listChildren(): Field[] {
    return []
  }

  /** The field that reads this input. For a union, that is one of its branches. */
  resolve(_raw: unknown): Field {
    return this
  }
}

/** Groups and lists are given this, so that they need not import every kind of field. */
export type CreateField = (description: Description) => Field
