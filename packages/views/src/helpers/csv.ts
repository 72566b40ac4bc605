import { type HtmlString, replaceCharacters } from '@pagewright/core'
import { checkArgument } from '../promises/pending.ts'
import { safe } from '../render/safe.ts'
import { type Escaper, toText } from './escape.ts'
import type { HelperSet, Unmarked } from './helper-set.ts'

export interface CsvHelpers {
  /** One cell of a CSV file. */
  csvCell: Escaper<HtmlString>
}

export const csvHelpers: HelperSet<CsvHelpers> = {
  csvCell: { resolve: ({ render }) => (render.escaping === 'html' || render.escaping === 'csv' ? cell : cellAsText) },
}

const cell = (value: unknown) => safe(formatCsvCell(value))
/** A page of another media type, such as JSON, still has to escape the cell. */
const cellAsText = (value: unknown) => formatCsvCell(value) as Unmarked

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
