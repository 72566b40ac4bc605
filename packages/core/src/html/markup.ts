/**
 * Marks an object as safe HTML. It is a registered symbol, so any package can create markup, but parsed JSON cannot.
 */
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

// Extending String puts String.prototype into V8's slow dictionary mode, which slows every string method in the
// process. Enumerating the keys of an instance switches it back.
for (const _ in new Markup(''));

export function isMarkup(value: unknown): value is object {
  return typeof value === 'object' && value !== null && (value as Markup)[MARKUP] === true
}
