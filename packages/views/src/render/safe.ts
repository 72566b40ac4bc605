import { Markup } from '@pagewright/core'
import { checkArgument } from '../promises/pending.ts'

/** Markup in the media type of the page that is being rendered. Any other `Markup` is HTML. */
class PageMarkup extends Markup {}

/** Marks what a template has rendered or vouches for, so that `<%= %>` prints it as it is in any media type. */
export function safe(text: unknown): Markup {
  return new PageMarkup(checkArgument('safe', text) ?? '')
}

export function isPageMarkup(value: unknown): boolean {
  return value instanceof PageMarkup
}

/**
 * Marks trusted HTML, so that `<%= %>` prints it as it is. In a page that is neither HTML nor XML, it is text.
 *
 * @example
 * helpers: { icon: (name) => safe(icons[name]) }
 */
export function safeHtml(html: unknown): Markup {
  return new Markup(checkArgument('safe', html) ?? '')
}
