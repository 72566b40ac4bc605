import { isThenableObject } from '../promises/pending.ts'
import type { Html, TextEscape } from './output.ts'
import type { Frame } from './runtime.ts'
import { isPageMarkup } from './safe.ts'
import { StringOutput } from './string-output.ts'

/** How much of its own text a template has at most in the tag or the line that a value is printed in. */
export const MAX_BEFORE = 2000
const MAX_SHORT = 100

/**
 * The output of a page that is not HTML. It tells the escape function what the template wrote before a value, because
 * XML and iCalendar escape differently in an attribute or a parameter.
 */
export class TextOutput extends StringOutput {
  readonly #escape: TextEscape
  #before = ''
  /** The length of `text` after the last print that `#before` knows of. */
  #seen = 0
  #wasAsked = false
  readonly #getBefore = (): string => {
    this.#wasAsked = true
    this.#readStaticText()
    return this.#before
  }

  constructor(frame: Frame, escapeValue: TextEscape) {
    super(frame)
    this.#escape = escapeValue
  }

  override escaped(value: unknown): void {
    this.escapedAny(value)
  }

  override escapedAny(value: unknown): void {
    if (isThenableObject(value)) {
      const before = this.#getBefore()
      this.printEscaped(value, (resolved) => this.#escape(resolved, () => before))
    } else {
      this.#wasAsked = false
      const escaped = this.#escape(value, this.#getBefore)
      // A short value that is the same in every place can pass for the template's own text.
      if (typeof escaped === 'string' && escaped.length <= MAX_SHORT && !this.#wasAsked) {
        this.text += escaped
        if (this.text.length > MAX_BEFORE) this.#readStaticText()
        return
      }
      this.#readStaticText()
      super.raw(escaped)
    }
    this.#seen = this.text.length
    this.#note('x')
  }

  override raw(value: unknown): void {
    this.#readStaticText()
    if (typeof value === 'string' || isPageMarkup(value)) this.#note(String(value))
    super.raw(value)
    this.#seen = this.text.length
  }

  override take(): Html {
    this.#readStaticText()
    this.#seen = 0
    return super.take()
  }

  #readStaticText(): void {
    if (this.text.length > this.#seen) this.#note(this.text.slice(this.#seen))
    // Each slice copies all of `text`, so that is kept short.
    if (this.text.length > MAX_BEFORE) this.flatten()
    this.#seen = this.text.length
  }

  #note(text: string): void {
    this.#before += text.slice(-MAX_BEFORE)
    if (this.#before.length > 2 * MAX_BEFORE) this.#before = this.#before.slice(-MAX_BEFORE)
  }
}
