// One escaper for each place in a page that a visitor's text can go.

import { checkArgument } from '../render/pending.ts'

const SPECIAL = /[&<>"']/g

/** Escapes exactly as ejs does. Most text has nothing to escape, and is returned after one scan. */
export function escapeText(text: string): string {
  SPECIAL.lastIndex = 0
  return SPECIAL.test(text) ? withEntities(text) : text
}

/** Goes on from the first match. `test` skips plain text faster than a loop does, and builds no match as `exec` would. */
function withEntities(text: string): string {
  let escaped = ''
  let copied = 0
  do {
    const at = SPECIAL.lastIndex - 1
    escaped += text.slice(copied, at) + entityOf(text.charCodeAt(at))
    copied = at + 1
  } while (SPECIAL.test(text))
  return escaped + text.slice(copied)
}

function entityOf(code: number): string {
  switch (code) {
    case 34:
      return '&#34;'
    case 38:
      return '&amp;'
    case 39:
      return '&#39;'
    case 60:
      return '&lt;'
    default:
      return '&gt;'
  }
}

const textOf = (helper: string, value: unknown): string =>
  typeof value === 'string' ? value : String(checkArgument(helper, value) ?? '')
const hexOf = (char: string): string => (char.codePointAt(0) ?? 0).toString(16).toUpperCase()
const unicodeEscape = (unit: string): string => `\\u${hexOf(unit).padStart(4, '0')}`

/** Half of a surrogate pair, as cutting a text can leave it, becomes U+FFFD. */
export function toWellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, '\uFFFD')
}

/** For text between tags, and for attribute values in quotes. */
export function escapeHtml(value: unknown): string {
  return escapeText(textOf('escapeHtml', value))
}

const NAMED: Record<string, string> = { '"': '&quot;', '&': '&amp;', '<': '&lt;', '>': '&gt;' }

/** For an attribute value, even one without quotes. */
export function escapeHtmlAttr(value: unknown): string {
  return textOf('escapeHtmlAttr', value).replace(/[^\w,.-]/gu, (char) => {
    // HTML has no reference for a control character or for half of a surrogate pair.
    if (/(?![\t\n\r])[\p{Cc}\p{Cs}]/u.test(char)) return '&#xFFFD;'
    return NAMED[char] ?? `&#x${hexOf(char).padStart(char > '\xff' ? 4 : 2, '0')};`
  })
}

/** For the inside of a JavaScript string, in a script or in an event attribute. */
export function escapeJs(value: unknown): string {
  return textOf('escapeJs', value).replace(/[^\w,.]/g, (unit) =>
    unit < '\x80' ? `\\x${hexOf(unit).padStart(2, '0')}` : unicodeEscape(unit),
  )
}

/** For the inside of a CSS string or identifier. */
export function escapeCss(value: unknown): string {
  return toWellFormed(textOf('escapeCss', value)).replace(/[^a-zA-Z0-9]/gu, (char) => `\\${hexOf(char)} `)
}

/** For one path segment or query value of a URL. */
export function escapeUrl(value: unknown): string {
  const wellFormed = toWellFormed(textOf('escapeUrl', value))
  return encodeURIComponent(wellFormed).replace(/[!'()*]/g, (char) => `%${hexOf(char)}`)
}

/** JSON that cannot end the `<script>` that it is in. */
export function scriptJson(value: unknown, indent?: number): string {
  return (toJson('json', value, checkArgument('json', indent)) ?? 'null').replace(/[<>&'\u2028\u2029]/g, unicodeEscape)
}

/** `JSON.stringify` writes a promise as `{}`, so only a text with that in it needs the slower look. */
export function toJson(helper: string, value: unknown, indent?: number): string | undefined {
  const json: string | undefined = JSON.stringify(value, null, indent)
  if (json?.includes('{}'))
    JSON.stringify(value, (_, each) => (each instanceof Promise ? checkArgument(helper, each) : each))
  return json
}
