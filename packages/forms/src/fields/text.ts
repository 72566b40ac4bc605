import { isPlainObject } from '@pagewright/core'
import { findDateType, formatStoredDate, formatTimestamp, parseDate } from '../formats/dates.ts'
import { toAsciiDigits } from '../formats/digits.ts'
import { toHtmlPattern } from '../formats/pattern.ts'
import { normalizeLineBreaks } from '../formats/stored.ts'
import type { PlainDescription, TextDescription } from './description.ts'
import { Field, type Input, type Reading } from './field.ts'

/** The addresses that `<input type="email">` accepts, as the HTML standard defines them. */
const HTML_EMAIL = /^[\w.!#$%&'*+/=?^`{|}~-]+@(?:(?!-)[a-z\d-]{1,63}(?<!-)(?:\.(?!$)|$))+$/i

const FITS_INPUT = {
  email: (text: string) => HTML_EMAIL.test(text),
  url: (text: string) => URL.canParse(text) && text === text.trim(),
  day: (text: string) => findDateType(text) === 'date',
}

export class TextField extends Field<TextDescription> {
  readonly #plain: Input
  readonly #typed: Input | undefined

  constructor(description: TextDescription) {
    super(description)
    const { format, minLength, maxLength, isWiderThanHtml, isPreprocessed } = description
    const lengths = format === 'day' ? {} : { minlength: minLength || undefined, maxlength: maxLength }
    const inputmode = format === 'email' || format === 'url' ? format : undefined
    const type = format === 'day' ? 'date' : inputmode
    this.#plain = { type: undefined, constraints: { ...lengths, pattern: this.#writePattern(), inputmode } }
    this.#typed = type && !isWiderThanHtml && !isPreprocessed ? { type, constraints: lengths } : undefined
  }

  override parse(typed: string): string {
    const { format, precision } = this.description
    const text = format === 'day' || format === 'timestamp' ? toAsciiDigits(typed) : typed
    // A `datetime-local` input sends no zone.
    const date = format === 'timestamp' && findDateType(text) === 'datetime-local' ? parseDate(text) : undefined
    return date === undefined ? normalizeLineBreaks(text) : formatTimestamp(date, precision)
  }

  /** A blank is missing. Where a rule of the field can say so in the author's words, the rule is given `''`. */
  protected override readBlank(raw: unknown, reading: Reading): unknown {
    const { isOptional, isPassword, looksLikePassword, refusesEmpty, explainMissing } = this.description
    // A stored password is never shown, so a blank must leave it as it is.
    if ((isPassword || looksLikePassword) && isOptional) return undefined
    if (!this.isRequired) return super.readBlank(raw, reading)
    if (reading.isQuery) return raw
    if (!refusesEmpty && explainMissing) reading.blanks.push({ path: [...reading.path], field: this })
    return refusesEmpty || explainMissing ? '' : undefined
  }

  override format(value: unknown, type: unknown): string | undefined {
    const { format } = this.description
    if (format === 'day') return formatStoredDate(value, 'date') ?? super.format(value, type)
    return format === 'timestamp' && value instanceof Date && type === undefined
      ? value.toJSON()
      : super.format(value, type)
  }

  override chooseInput(text: string): Input {
    if (this.#typed === undefined) return this.#plain
    const fits = FITS_INPUT[this.description.format as keyof typeof FITS_INPUT]
    // An address that is plainly wrong keeps its type, so that the browser goes on helping to correct it.
    const mayBeValid =
      this.#typed.type === 'date' || (this.#typed.type === 'email' ? /.@.+\../.test(text) : URL.canParse(text))
    return text !== '' && mayBeValid && !fits(text) ? this.#plain : this.#typed
  }

  /** Whether the text passes the rules that are known. A union uses it to choose between text and another kind. */
  accepts(text: string): boolean {
    const { format, pattern, minLength = 0, maxLength = text.length } = this.description
    if (format !== undefined)
      return format === 'email' ? text.includes('@') : format === 'url' ? URL.canParse(text) : !!parseDate(text)
    return text.length >= minLength && Array.from(text).length <= maxLength && (!pattern || text.search(pattern) !== -1)
  }

  #writePattern(): string | undefined {
    const { pattern, format, trims, normalizes } = this.description
    if (format === 'email') return this.isRequired ? '.*@.*' : String.raw`.*@.*|\s+`
    if (pattern === undefined || format !== undefined) return undefined
    // The browser lets through what the server would trim, and the server then decides.
    const spaces = trims ? [String.raw`\s.*|.*\s`] : this.isRequired ? [] : [String.raw`\s+`]
    return toHtmlPattern(pattern, normalizes ? [...spaces, String.raw`.*\P{ASCII}.*`] : spaces)
  }
}

/** For a schema that accepts anything, or whose input no control can send. It gets text as it was typed. */
export class UnknownField extends Field<PlainDescription> {
  override parse(text: string): string {
    return normalizeLineBreaks(text)
  }

  /** An object would otherwise show as a blank, and be erased. */
  override format(value: unknown, type: unknown): string | undefined {
    return isPlainObject(value) ? JSON.stringify(value) : super.format(value, type)
  }
}
