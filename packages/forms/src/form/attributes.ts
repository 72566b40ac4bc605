import { escapeHtml } from '@pagewright/core'
import type { Attributes } from '../fields/field.ts'

const NAME = /^[^\s"'<>/=]+$/

/** `true` is a bare name. `false`, `null` and `undefined` are left out. */
export function formatAttributes(attributes: Attributes): string {
  let written = ''
  for (const name of Object.keys(attributes)) {
    const value = attributes[name]
    if (value === false || value === null || value === undefined || !NAME.test(name)) continue
    written += value === true ? ` ${name}` : ` ${name}="${escapeHtml(String(value))}"`
  }
  return written.slice(1)
}

const formatted = new WeakMap<Attributes, string>()

/** For the constraints of a field, which are the same in every response. The text starts with a space, or is empty. */
export function formatConstant(attributes: Attributes): string {
  let text = formatted.get(attributes)
  if (text === undefined) {
    text = ` ${formatAttributes(attributes)}`.trimEnd()
    formatted.set(attributes, text)
  }
  return text
}
