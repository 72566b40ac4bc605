import { ignoreRejection, isThenable } from '@pagewright/core'
import { DATE_TYPES, formatStoredDate } from '../formats/dates.ts'
import { normalizeLineBreaks, toText } from '../formats/stored.ts'
import type { Description } from './description.ts'

export type Attributes = Record<string, unknown>
export type Path = (string | number)[]

/** The state of reading one post or query string. */
export interface Reading {
  /** A query string may come from a link, so a name that is missing from it is not an unticked box. */
  readonly isQuery: boolean
  /** Where in the value the field that is being read will stand. */
  readonly path: Path
  /** The required text fields that were blank, and whose rules were given `''` so that they could word the issue. */
  readonly blanks: { path: Path; field: Field }[]
  /** The fields that hold a time which the clocks skip. A schema sees only that it is no date. */
  readonly skippedTimes: Path[]
}

/** The `<input>` that shows a value. */
export interface Input {
  readonly type: string | undefined
  /** What the browser may check. None of it is stricter than the schema. */
  readonly constraints: Attributes
}

export const PLAIN_INPUT: Input = { type: undefined, constraints: {} }

/** What a visitor did with a field. For a group these are added up as bits. */
export const Usage = {
  BLANK: 0,
  /** It holds what the form put there. */
  PRESET: 1,
  /** It is blank, and required. */
  MISSING: 2,
  FILLED: 4,
} as const

export function isBlankText(raw: unknown): boolean {
  return raw === undefined || raw === null || (typeof raw === 'string' && raw.trim() === '')
}

/**
 * One field of a form, or the form itself. Each kind says both how it reads what a browser sends and how it writes a
 * value into HTML, and the one is the inverse of the other.
 */
export abstract class Field<Kind extends Description = Description> {
  readonly description: Kind
  /** Whether the schema refuses a blank. */
  readonly isRequired: boolean

  constructor(description: Kind) {
    this.description = description
    this.isRequired = !description.isOptional && !description.isNullable && !description.allowsEmpty
  }

  /** Converts what was sent into the schema's input. What cannot be converted stays, for the schema to refuse. */
  read(raw: unknown, reading: Reading): unknown {
    // An app that preprocesses a query string has always been given its text.
    if (raw === null || (reading.isQuery && this.description.isPreprocessed)) return raw
    return this.description.takesText && !isBlankText(raw) ? raw : this.convert(raw, reading)
  }

  protected convert(raw: unknown, reading: Reading): unknown {
    if (isBlankText(raw)) return this.readBlank(raw, reading)
    return typeof raw === 'string' ? (this.parse(raw) ?? normalizeLineBreaks(raw)) : raw
  }

  /** The value of text that is not blank, or `undefined` if it is not of this kind. */
  parse(_text: string): unknown {
    return undefined
  }

  /** A control that was not sent at all, as a disabled one is not, must not clear a stored value. */
  protected readBlank(raw: unknown, _reading: Reading): unknown {
    const { allowsEmpty, isNullable, isOptional } = this.description
    if (allowsEmpty && raw !== undefined) return ''
    return isNullable && (raw !== undefined || !isOptional) ? null : undefined
  }

  /** Writes a stored value as the text of a control. `type` is the input type that the template asks for. */
  format(value: unknown, type: unknown): string | undefined {
    return (DATE_TYPES.has(type) ? formatStoredDate(value, type) : undefined) ?? toText(value)
  }

  /** The input for this text. A browser empties an input whose type does not fit its value, so the type may depend on it. */
  chooseInput(_text: string): Input {
    return PLAIN_INPUT
  }

  /** The default to show. One that is new each time, such as an id or the time, is left for the schema to fill in. */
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

  /** Returns bits of `Usage`. Only in a post can a value have been put there by the form. */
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

  /** One field of each sort that is directly inside this one. */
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
