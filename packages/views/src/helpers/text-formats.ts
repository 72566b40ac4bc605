// What `<%= %>` does in a page that is not HTML.
import { escapeHtml, isMarkup, type TextFormat } from '@pagewright/core'
import type { Escape } from '../render/render-settings.ts'
import { escapeCss, escapeJs, readTextArgument } from './escape.ts'

/** XML cannot hold these characters, not even as references, and a parser refuses a whole document for one. */
const NOT_XML = /(?![\t\n\r\x7f-\x9f])[\p{Cc}\p{Cs}\ufffe\uffff]/gu
/** A spreadsheet runs a cell that starts with one of these signs, also after white space or in its full-width form. */
const FORMULA = /^[\s\p{Cc}]*[=+\-@＝＋－＠]|^[\t\r]/u
/** No formula, though it may start with a sign. */
const NUMBER = /^-\d[\d.,]*(e[+-]?\d+)?$/i
/** Spreadsheets in many countries split at semicolons, and some trim a cell that has no quotes. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/

/** One cell of a CSV file. An apostrophe goes before text that a spreadsheet would run as a formula. */
export function formatCsvCell(value: unknown): string {
  const text = value instanceof Date ? (value.toJSON() ?? '') : readTextArgument('csvCell', value)
  const inert = FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert
}

const toText = (value: unknown) => String(value ?? '')
const unlessMarkup =
  (escapeValue: Escape): Escape =>
  (value) =>
    isMarkup(value) ? value : escapeValue(value)

export const TEXT_ESCAPERS: Record<TextFormat['escaping'], Escape> = {
  xml: unlessMarkup((value) => escapeHtml(toText(value).replace(NOT_XML, '\ufffd'))),
  csv: unlessMarkup(formatCsvCell),
  json: unlessMarkup((value) => JSON.stringify(toText(value)).slice(1, -1)),
  css: unlessMarkup((value) => (typeof value === 'number' ? value : escapeCss(value))),
  js: unlessMarkup((value) => (typeof value === 'number' ? value : escapeJs(value))),
  none: toText,
}
