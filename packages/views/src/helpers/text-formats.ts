// What `<%= %>` does in a page that is not HTML.
import { escapeHtml, isMarkup, replaceCharacters, type TextFormat } from '@pagewright/core'
import { checkArgument } from '../promises/pending.ts'
import type { Escape } from '../render/render-settings.ts'
import { escapeCss, escapeJs } from './escape.ts'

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

export const TEXT_ESCAPERS: Record<TextFormat['escaping'], Escape> = {
  xml: unlessMarkup((value) => escapeHtml(toText(value))),
  csv: unlessMarkup(formatCsvCell),
  json: unlessMarkup((value) => JSON.stringify(toText(value)).slice(1, -1)),
  css: unlessMarkup((value) => (typeof value === 'number' ? value : escapeCss(value))),
  js: unlessMarkup((value) => (typeof value === 'number' ? value : escapeJs(value))),
  ical: unlessMarkup((value) =>
    toText(value)
      .replace(/[\\;,]/g, '\\$&')
      .replace(/\r\n|[\r\n]/g, '\\n'),
  ),
  none: toText,
}
