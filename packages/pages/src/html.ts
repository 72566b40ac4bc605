export type Attributes = Record<string, unknown>

/** HTML that the `<%= %>` of `@pagewright/views` prints unescaped. For any other renderer it is a string. */
export class Markup extends String {
  get [Symbol.for('pagewright.markup')](): true {
    return true
  }

  toHTML(): string {
    return this.valueOf()
  }
}

// Without this, V8 leaves the prototype of a class that was extended in slow mode: here, that of every string.
for (const _ in new Markup(''));

export function escapeHtml(value: unknown): string {
  const text = String(value)
  return !SPECIAL.test(text) ? text : text.replace(/[&<>"']/g, (char) => ENTITIES[char] as string)
}

const SPECIAL = /[&<>"']/
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' }

/** `true` is a bare name. `false`, `null` and `undefined` are left out. */
export function attributesOf(attributes: Attributes): Markup {
  const written = Object.entries(attributes)
    .filter(([name, value]) => value !== false && value !== null && value !== undefined && /^[^\s"'<>/=]+$/.test(name))
    .map(([name, value]) => (value === true ? name : `${name}="${escapeHtml(value)}"`))
  return new Markup(written.join(' '))
}
