// What `<%= %>` does in a page that is not HTML.
import { escapeHtml, isMarkup, PRINT, replaceCharacters, type TextFormat } from '@pagewright/core'
import { checkArgument } from '../promises/pending.ts'
import type { Escape, TextEscape } from '../render/render-settings.ts'
import { isPageMarkup } from '../render/safe.ts'
import { escapeCalendarText } from './calendar.ts'
import { escapeCss, escapeJs } from './escape.ts'
import { Placeholder } from './placeholder.ts'
import { htmlToXml } from './xml.ts'

/** A spreadsheet runs a cell that starts with one of these signs, also after white space or in its full-width form. */
const FORMULA = /^[\s\p{Cc}]*[=+\-@＝＋－＠]|^[\t\r]/u
/** No formula, though it may start with a sign. */
const NUMBER = /^-\d[\d.,]*(e[+-]?\d+)?$/i
/** Spreadsheets in many countries split at semicolons, and some trim a cell that has no quotes. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/

/** One cell of a CSV file. An apostrophe goes before text that a spreadsheet would run as a formula. */
export function formatCsvCell(value: unknown): string {
  const text = toText(checkArgument('csvCell', value))
  const inert = FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text
  return NEEDS_QUOTES.test(inert) ? `"${replaceCharacters(inert, /"/g, () => '""')}"` : inert
}

const toText = (value: unknown) => String((value instanceof Date ? value.toJSON() : value) ?? '')

/** Markup is printed as it is, whatever the escaping. */
export const unlessMarkup =
  (escapeValue: Escape): Escape =>
  (value) =>
    isMarkup(value) ? value : escapeValue(value)

/** What the page's own templates have rendered is printed as it is. HTML from anywhere else is text here. */
const unlessRendered =
  (escapeValue: TextEscape): TextEscape =>
  (value, getBefore) =>
    isPageMarkup(value) || (value instanceof Placeholder && value.isRendered) ? value : escapeValue(value, getBefore)

function escapeXml(value: unknown, getBefore: () => string): unknown {
  if (!isMarkup(value)) return htmlToXml(escapeHtml(toText(value)), getBefore)
  return PRINT in value ? value : htmlToXml(String(value), getBefore)
}

export const TEXT_ESCAPERS: Record<TextFormat['escaping'], TextEscape> = {
  xml: unlessRendered(escapeXml),
  csv: unlessRendered(formatCsvCell),
  json: unlessRendered((value) => JSON.stringify(toText(value)).slice(1, -1)),
  css: unlessRendered((value) => (typeof value === 'number' ? value : escapeCss(value))),
  js: unlessRendered((value) => (typeof value === 'number' ? value : escapeJs(value))),
  ical: unlessRendered((value, getBefore) =>
    escapeCalendarText(Array.isArray(value) ? value.map(toText).join() : toText(value), getBefore),
  ),
  none: toText,
}
