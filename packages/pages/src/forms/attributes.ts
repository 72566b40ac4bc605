import { escapeHtml, Markup } from '@pagewright/core'

export type Attributes = Record<string, unknown>

/** `true` is a bare name. `false`, `null` and `undefined` are left out. */
export function formatAttributes(attributes: Attributes): Markup {
  const written = Object.entries(attributes)
    .filter(([name, value]) => value !== false && value !== null && value !== undefined && /^[^\s"'<>/=]+$/.test(name))
    .map(([name, value]) => (value === true ? name : `${name}="${escapeHtml(String(value))}"`))
  return new Markup(written.join(' '))
}
