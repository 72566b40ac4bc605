/** Marks an object as HTML. It is a registered symbol, so any package can make markup, and JSON cannot forge it. */
export const MARKUP: unique symbol = Symbol.for('pagewright.markup')

/** HTML that `<%= %>` prints unescaped. It has every method of a string. */
export class Markup extends String {
  get [MARKUP](): true {
    return true
  }

  /** Makes Handlebars print it unescaped too. */
  toHTML(): string {
    return this.valueOf()
  }
}

// Extending String puts String.prototype in V8's slow mode, and with it every string method in the process.
// Listing the keys of an instance brings it back.
for (const _ in new Markup(''));

export function isMarkup(value: unknown): value is object {
  return typeof value === 'object' && value !== null && (value as Markup)[MARKUP] === true
}
