import { escapeHtml, isMarkup, MARKUP, PRINT, type Printable, type Printer } from '@pagewright/core'
import { toText } from '../formats/stored.ts'

/** HTML that is written only when it is printed, so that views can have a say in it. */
export class LateMarkup implements Printable {
  readonly #write: () => string
  readonly #print: (printer: Printer) => unknown
  #html: string | undefined

  /** If `print` returns `undefined`, views prints the result of `write`, as other engines do. */
  constructor(write: () => string, print: (printer: Printer) => unknown) {
    this.#write = write
    this.#print = print
  }

  get [MARKUP](): true {
    return true
  }

  [PRINT](printer: Printer): unknown {
    return this.#print(printer) ?? this.toString()
  }

  toString(): string {
    this.#html ??= this.#write()
    return this.#html
  }

  /** Makes Handlebars print it unescaped too. */
  toHTML(): string {
    return this.toString()
  }
}

/** Escapes a label or a hint, unless it is markup. */
export function toHtml(content: unknown): string {
  return isMarkup(content) ? String(content) : escapeHtml(toText(content) ?? '')
}
