// An escape function for each context in which a visitor's text can appear in a page.

import { escapeHtml, type HtmlString, replaceCharacters, toWellFormed, type UrlString } from '@pagewright/core'
import { checkArgument } from '../promises/pending.ts'
import { safe, safeHtml } from '../render/safe.ts'
import type { HelperSet } from './helper-set.ts'

export type Escaper<Result = string> = (value: unknown) => Result

export interface EscapeHelpers {
  /** Marks HTML as trusted, so that it is not escaped. */
  safe: Escaper<HtmlString>
  /** Escapes text, or an attribute's value in quotes. */
  e: Escaper<HtmlString>
  /** Escapes text, or an attribute's value in quotes. */
  escapeHtml: Escaper<HtmlString>
  /** Escapes an attribute's value, even one without quotes. */
  escapeHtmlAttr: Escaper<HtmlString>
  /** Escapes the inside of a JavaScript string. */
  escapeJs: Escaper
  /** Escapes the inside of a CSS string or identifier. */
  escapeCss: Escaper
  /** Escapes one path segment or query value. */
  escapeUrl: Escaper<UrlString>
  /** Gives a URL that is relative, or is for the web, mail or a phone. For any other, such as `javascript:`, it gives `fallback`. */
  safeUrl(url: unknown, fallback?: string): UrlString
  /** JSON for the inside of a `<script>`. */
  json(value: unknown, indent?: number): HtmlString
}

export const escapeHelpers: HelperSet<EscapeHelpers> = {
  safe: { isPerRender: true, resolve: () => safe },
  e: { isPerRender: true, resolve: () => textAsHtml },
  escapeHtml: { isPerRender: true, resolve: () => textAsHtml },
  escapeHtmlAttr: { isPerRender: true, resolve: () => attributeAsHtml },
  escapeJs: { isPerRender: true, resolve: () => escapeJs },
  escapeCss: { isPerRender: true, resolve: () => escapeCss },
  escapeUrl: { isPerRender: true, resolve: () => escapeUrl },
  safeUrl: { isPerRender: true, resolve: () => safeUrl },
  // JSON is code in a script and in a JSON file. In a page such as a CSV file it is text.
  json: {
    isPerRender: true,
    resolve: ({ render }) => (render.escaping === 'json' || render.escaping === 'js' ? jsonAsCode : jsonAsHtml),
  },
}

const textAsHtml = (value: unknown) => safeHtml(escapeHtmlValue(value))
const attributeAsHtml = (value: unknown) => safeHtml(escapeHtmlAttr(value))
const jsonAsHtml = (value: unknown, indent?: number) => safeHtml(scriptJson(value, indent))
const jsonAsCode = (value: unknown, indent?: number) => safe(scriptJson(value, indent))

export const readTextArgument = (helper: string, value: unknown): string =>
  typeof value === 'string' ? value : String(checkArgument(helper, value) ?? '')
/** The text of a value in a page that is not HTML, where a date is written as in JSON. */
export const toText = (value: unknown) => String((value instanceof Date ? value.toJSON() : value) ?? '')
const toHex = (char: string): string => (char.codePointAt(0) ?? 0).toString(16).toUpperCase()
const unicodeEscape = (unit: string): string => `\\u${toHex(unit).padStart(4, '0')}`

/** For text between tags, and for attribute values in quotes. */
export function escapeHtmlValue(value: unknown): string {
  return escapeHtml(readTextArgument('escapeHtml', value))
}

const NAMED: Record<string, string> = { '"': '&quot;', '&': '&amp;', '<': '&lt;', '>': '&gt;' }

/** For an attribute value, even one without quotes. */
function escapeHtmlAttr(value: unknown): string {
  return replaceCharacters(readTextArgument('escapeHtmlAttr', value), /[^\w,.-]/gu, (char) => {
    // HTML has no reference for a control character or for half of a surrogate pair, and XML none for the last two.
    if (/(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/u.test(char)) return '&#xFFFD;'
    return NAMED[char] ?? `&#x${toHex(char).padStart(char > '\xff' ? 4 : 2, '0')};`
  })
}

/** For the inside of a JavaScript string, in a script or in an event attribute. */
export function escapeJs(value: unknown): string {
  return replaceCharacters(readTextArgument('escapeJs', value), /[^\w,.]/g, (unit) =>
    unit < '\x80' ? `\\x${toHex(unit).padStart(2, '0')}` : unicodeEscape(unit),
  )
}

/** For the inside of a CSS string or identifier. */
export function escapeCss(value: unknown): string {
  const wellFormed = toWellFormed(readTextArgument('escapeCss', value))
  return replaceCharacters(wellFormed, /[^a-zA-Z0-9]/gu, (char) => `\\${toHex(char)} `)
}

/** For one path segment or query value of a URL. */
function escapeUrl(value: unknown): string {
  const wellFormed = toWellFormed(readTextArgument('escapeUrl', value))
  return replaceCharacters(encodeURIComponent(wellFormed), /[!'()*]/g, (char) => `%${toHex(char)}`)
}

const SCHEME = /^[a-z][a-z\d+.-]*(?=:)/i
const SAFE_SCHEMES = ['http', 'https', 'mailto', 'tel', 'sms']

/** For a whole URL. The default fallback is one that browsers cannot load. */
function safeUrl(value: unknown, fallback: unknown = 'about:invalid'): string {
  const url = readTextArgument('safeUrl', value)
  // A browser skips control characters and spaces at the start, and tabs and line breaks anywhere.
  const trimmed = url.slice(Math.max(0, url.search(/[^\p{Cc} ]/u)))
  const scheme = SCHEME.exec(replaceCharacters(trimmed, /[\t\n\r]/g, () => ''))?.[0].toLowerCase()
  return scheme === undefined || SAFE_SCHEMES.includes(scheme) ? url : readTextArgument('safeUrl', fallback)
}

/** JSON that is safe inside a `<script>` element, because it cannot contain the closing tag. */
function scriptJson(value: unknown, indent?: number): string {
  const json = toJson('json', value, checkArgument('json', indent)) ?? 'null'
  return replaceCharacters(json, /[<>&'\u2028\u2029]/g, unicodeEscape)
}

/**
 * Throws if the value contains a promise. `JSON.stringify` writes one as `{}`, so only JSON with `{}` in it is
 * searched.
 */
export function toJson(helper: string, value: unknown, indent?: number): string | undefined {
  const json: string | undefined = JSON.stringify(value, null, indent)
  if (json?.includes('{}'))
    JSON.stringify(value, (_, each) => (each instanceof Promise ? checkArgument(helper, each) : each))
  return json
}
