import type { SchemaIssue } from '@pagewright/core'
import { findDateType, formatTimestamp, parseDate } from '../formats/dates.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import { toHtmlPattern } from '../formats/pattern.ts'
import { formatStored, normalizeLineBreaks } from '../formats/stored.ts'
import { type Constraint, type Draft, dropChoicesUnless, tighten } from './constraints.ts'
import type { Modifiers } from './description.ts'
import { Field, type Input, type Reading } from './field.ts'
import type { Kind } from './kind.ts'
import { type ReadOptions, type ReadResult, trimText, UNREADABLE, type ValueField } from './value-field.ts'

export interface TextDescription extends Modifiers {
  readonly kind: 'text'
  readonly minLength?: number | undefined
  readonly maxLength?: number | undefined
  readonly pattern?: RegExp | undefined
  /** White space at the ends is removed before the constraints are checked. */
  readonly trims?: boolean
  /** Other characters may be rewritten as ASCII before the constraints are checked, as digits of other scripts are. */
  readonly normalizes?: boolean
  readonly format?: 'email' | 'url' | 'day' | 'time' | 'timestamp' | undefined
  /** The browser's own check for this format would refuse some values that the schema accepts. */
  readonly isWiderThanHtml?: boolean
  /** For a time or a timestamp: its decimal places of a second, or -1 if it has no seconds. */
  readonly precision?: number | undefined
  /** `false` says that the library has a type for passwords, and that the app chose plain text instead. */
  readonly isPassword?: boolean
  /** The schema does not say that it is a password, but its name suggests so. */
  readonly looksLikePassword?: boolean
  /** One of the schema's rules is known to refuse `''`. */
  readonly refusesEmpty?: boolean
  /** Set if a rule of the app's own may refuse `''`. It returns the schema's issue for a value that is missing. */
  readonly explainMissing?: (() => SchemaIssue | undefined) | undefined
}

declare module './description.ts' {
  interface Descriptions {
    text: TextDescription
  }
}

/** The addresses that `<input type="email">` accepts, as the HTML standard defines them. */
const HTML_EMAIL = /^[\w.!#$%&'*+/=?^`{|}~-]+@(?:(?!-)[a-z\d-]{1,63}(?<!-)(?:\.(?!$)|$))+$/i

/** Addresses that are valid by the RFCs, and that `<input type="email">` refuses or rewrites. */
const UNUSUAL_ADDRESSES = ['jörg@example.com', 'a@bücher.example', '"a b"@example.com', 'a@[192.0.2.1]']

export class TextField extends Field<TextDescription> implements ValueField<string> {
  static readonly kind: Kind<TextDescription> = {
    name: 'text',
    control: 'input',
    mayBeCheckbox: 'ifOptional',
    formatsUnion: false,
    samples: undefined,
    constrain,
  }

  readonly #plain: Input
  readonly #typed: Input | undefined

  constructor(description: TextDescription) {
    super(description)
    const { format, minLength, maxLength, isWiderThanHtml, isPreprocessed } = description
    const lengths = { minlength: minLength || undefined, maxlength: maxLength }
    const inputmode = format === 'email' || format === 'url' ? format : undefined
    this.#plain = { type: undefined, constraints: { ...lengths, pattern: this.#writePattern(), inputmode } }
    this.#typed =
      inputmode && !isWiderThanHtml && !isPreprocessed ? { type: inputmode, constraints: lengths } : undefined
  }

  parse(typed: string): string {
    const { format, precision } = this.description
    const text = format === 'timestamp' ? toAsciiDigits(typed) : typed
    // A `datetime-local` input sends no zone.
    const date = format === 'timestamp' && findDateType(text) === 'datetime-local' ? parseDate(text) : undefined
    return date === undefined ? normalizeLineBreaks(text) : formatTimestamp(date, precision)
  }

  /** A blank counts as missing. If a rule may refuse `''`, the schema gets `''`, so that the visitor sees that rule's message. */
  protected override readBlank(raw: unknown, reading: Reading): unknown {
    const { isOptional, isPassword, looksLikePassword, refusesEmpty, explainMissing } = this.description
    // A stored password is never shown, so a blank must leave it as it is.
    if ((isPassword || looksLikePassword) && isOptional) return undefined
    if (!this.isRequired) return super.readBlank(raw, reading)
    if (reading.isQuery) return raw
    if (!refusesEmpty && explainMissing) reading.blanks.push({ path: [...reading.path], explainMissing })
    return refusesEmpty || explainMissing ? '' : undefined
  }

  format(value: unknown, type: unknown): string | undefined {
    const isTimestamp = this.description.format === 'timestamp' && value instanceof Date && type === undefined
    return isTimestamp ? value.toJSON() : formatStored(value, type)
  }

  /** An address that is plainly wrong keeps its input type, so that the browser goes on helping to correct it. */
  chooseInput(text: string): Input {
    if (this.#typed === undefined) return this.#plain
    const mayBeValidButNotFit =
      this.#typed.type === 'email'
        ? /.@.+\../.test(text) && !HTML_EMAIL.test(text)
        : text !== text.trim() && URL.canParse(text)
    return mayBeValidButNotFit ? this.#plain : this.#typed
  }

  override classifyPassword(): 'declared' | 'guessed' | undefined {
    const { isPassword, looksLikePassword } = this.description
    return isPassword ? 'declared' : looksLikePassword ? 'guessed' : undefined
  }

  /** Whether the text passes the rules that are known. A union uses it to choose between text and another kind. */
  accepts(text: string): boolean {
    const { format, pattern, minLength = 0, maxLength = text.length } = this.description
    if (format !== undefined)
      return format === 'email' ? text.includes('@') : format === 'url' ? URL.canParse(text) : !!parseDate(text)
    return text.length >= minLength && Array.from(text).length <= maxLength && (!pattern || text.search(pattern) !== -1)
  }

  get isRewritable(): boolean {
    return this.description.format === undefined && !this.description.isPassword
  }

  readValue(raw: unknown, options?: ReadOptions): ReadResult<string> {
    if (typeof raw === 'string' && isClean(raw)) return raw
    const text = trimText(raw)
    if (typeof text !== 'string') return text
    // PostgreSQL cannot store a NUL.
    if (text.includes('\0')) return UNREADABLE
    return options?.encoding === 'data' ? text : normalizeLineBreaks(text)
  }

  /** Only the first format counts. Our rules follow the RFCs, which allow addresses that a browser's own check refuses. */
  selectConstraints(stated: readonly Constraint[]): readonly Constraint[] {
    const format = stated.find(isFormat)
    const others = dropChoicesUnless('string', stated).filter((each) => !isFormat(each))
    if (format === undefined) return others
    return [format.is === 'email' || format.is === 'url' ? { ...format, isWiderThanHtml: true } : format, ...others]
  }

  toJsonSchema(): Record<string, unknown> {
    return { type: 'string' }
  }

  #writePattern(): string | undefined {
    const { pattern, format, trims, normalizes } = this.description
    if (format === 'email') return this.isRequired ? '.*@.*' : String.raw`.*@.*|\s+`
    if (pattern === undefined || format !== undefined) return undefined
    // The pattern also accepts text with white space at its ends, which the server trims before it checks.
    const spaces = trims ? [String.raw`\s.*|.*\s`] : this.isRequired ? [] : [String.raw`\s+`]
    return toHtmlPattern(pattern, normalizes ? [...spaces, String.raw`.*\P{ASCII}.*`] : spaces)
  }
}

const isVisibleAscii = (code: number) => code > 32 && code < 127

/** Whether short text needs no cleaning. For most fields, this loop is quicker than the three calls that it saves. */
function isClean(text: string): boolean {
  const last = text.length - 1
  if (last < 0 || last > 64 || !isVisibleAscii(text.charCodeAt(0)) || !isVisibleAscii(text.charCodeAt(last)))
    return false
  for (let index = 1; index < last; index++) if (text.charCodeAt(index) < 32) return false
  return true
}

const FORMATS = new Set<Constraint['is']>(['email', 'url', 'day', 'time', 'timestamp', 'format'])

export const isFormat = (constraint: Constraint) => FORMATS.has(constraint.is) || 'isFormat' in constraint

function constrain(description: TextDescription, constraints: readonly Constraint[]): TextDescription {
  const text: Draft<TextDescription> = { ...description }
  let { change } = text
  for (const constraint of constraints) {
    const { is } = constraint
    if (is === 'password') text.isPassword = true
    else if (is === 'trim') text.trims = true
    else if (is === 'normalized') text.normalizes = true
    else if (is === 'change' || is === 'changeCase') change = change === 'change' ? change : is
    else if (is === 'refinement') text.explainMissing = constraint.explainMissing
    else if (is === 'maxLength') {
      if (change !== 'change') text.maxLength = tighten(Math.min, text.maxLength, constraint.value)
    } else if (is === 'minLength') {
      text.refusesEmpty ||= Number(constraint.value) > 0
      if (!change) text.minLength = tighten(Math.max, text.minLength, constraint.value)
    } else if (is === 'pattern') {
      text.refusesEmpty ||= ''.search(constraint.value) === -1
      if (!change) text.pattern ??= constraint.value
    } else if (is === 'format') text.refusesEmpty = true
    else if (is === 'email' || is === 'url' || is === 'day' || is === 'time' || is === 'timestamp') {
      text.refusesEmpty = true
      if (change === 'change') continue
      text.format ??= is
      if (is === 'timestamp' || is === 'time') text.precision = constraint.value
      if (is === 'email' || is === 'url') text.isWiderThanHtml ||= constraint.isWiderThanHtml
      if (is === 'email')
        text.isWiderThanHtml ||= UNUSUAL_ADDRESSES.some((each) => each.search(constraint.value ?? /$./) !== -1)
    }
  }
  return { ...text, change }
}
