// What `<%= %>` does in a page that is not HTML.
import { escapeHtml, isMarkup, PRINT, type TextFormat } from '@pagewright/core'
import type { Escape, TextEscape } from '../render/output.ts'
import { isPageMarkup } from '../render/safe.ts'
import { escapeCalendarText } from './calendar.ts'
import { formatCsvCell } from './csv.ts'
import { escapeCss, escapeJs, toText } from './escape.ts'
import { Placeholder } from './placeholder.ts'
import { htmlToXml } from './xml.ts'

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
