// How the markup of a form asks views for more than a string can hold. Any other engine just calls its `toString()`.

/** A method of a value that a template prints. Views prints its result in place of the value. */
export const PRINT: unique symbol = Symbol.for('pagewright.print')

export interface Printable {
  [PRINT](printer: Printer): unknown
}

export interface Printer {
  /** The CSP nonce for a script. */
  readonly scriptNonce: string | undefined
  /** Renders the app's own template for a field. It returns `undefined` if the app has none. */
  renderField(field: object): unknown
  /** Returns a placeholder, which is replaced with the result of `write` when the whole page has been rendered. */
  printLast(write: () => string): string
  /** Whether the page has deferred parts, which are rendered even later than that. */
  isStreamed(): boolean
}
