import type { UrlString } from '@pagewright/core'

/**
 * Returns `text` if it is a path on this site, and otherwise `fallback`. Use it on a URL from a visitor before you
 * redirect there.
 *
 * @example
 * return redirect(localUrl(query.next, '/account'))
 */
export function localUrl(text: unknown, fallback = '/'): UrlString {
  // Browsers read a backslash as a slash, and drop tabs and line breaks, so each can turn a path into `//host`.
  if (typeof text !== 'string' || !/^\/(?!\/)[^\\?#]*([?#]|$)/.test(text) || /\p{Cc}/u.test(text)) return fallback
  // `/.//host` is on this site, but becomes another as soon as something tidies it.
  return new URL(text, 'http://localhost').pathname.startsWith('//') ? fallback : text
}
