import { Markup } from '@pagewright/core'
import { checkArgument } from '../promises/pending.ts'

/**
 * Marks trusted HTML, so that `<%= %>` prints it as it is.
 *
 * @example
 * helpers: { icon: (name) => safe(icons[name]) }
 */
export function safe(html: unknown): Markup {
  return new Markup(checkArgument('safe', html) ?? '')
}
