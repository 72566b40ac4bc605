// What `<%= %>` does in a page that is not HTML.
import { escapeHtml, isMarkup, PRINT, type TextFormat } from '@pagewright/core'
import type { Escape, TextEscape } from '../render/output.ts'
import { isPageMarkup, safe } from '../render/safe.ts'
import { MAX_BEFORE } from '../render/text-output.ts'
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
  (escapeValue: TextEscape, writeCaptured = escapeAffixes): TextEscape =>
  (value, getBefore) => {
    if (isPageMarkup(value)) return value
    return isCaptured(value) ? safe(writeCaptured(value, escapeValue, getBefore)) : escapeValue(value, getBefore)
  }

function isCaptured(value: unknown): value is Placeholder {
  return value instanceof Placeholder && value.isRendered
}

/** Captured text is already in the page's media type, but the prefix, separator and postfix around it are not. */
function escapeAffixes(placeholder: Placeholder, escapeValue: TextEscape, getBefore: () => string): string {
  let written = ''
  let before = ''
  for (const part of placeholder.listParts()) {
    if (part === '') continue
    const isRendered = isPageMarkup(part)
    written += isRendered ? part : escapeValue(part, () => getBefore() + before)
    before = (before + (isRendered ? part : 'x')).slice(-MAX_BEFORE)
  }
  return written
}

/** CSV cannot quote a part of a cell. So if an affix needs escaping, the whole placeholder becomes one cell. */
function writeCapturedCsv(placeholder: Placeholder): string {
  const parts = placeholder.listParts()
  const isPlain = parts.every((part) => isPageMarkup(part) || formatCsvCell(part) === String(part))
  return isPlain ? parts.join('') : formatCsvCell(parts.join(''))
}

function escapeXml(value: unknown, getBefore: () => string): unknown {
  if (!isMarkup(value)) return htmlToXml(escapeHtml(toText(value)), getBefore)
  return PRINT in value ? value : htmlToXml(String(value), getBefore)
}

export const TEXT_ESCAPERS: Record<TextFormat['escaping'], TextEscape> = {
  xml: unlessRendered(escapeXml),
  csv: unlessRendered(formatCsvCell, writeCapturedCsv),
  json: unlessRendered((value) => JSON.stringify(toText(value)).slice(1, -1)),
  css: unlessRendered((value) => (typeof value === 'number' ? value : escapeCss(value))),
  js: unlessRendered((value) => (typeof value === 'number' ? value : escapeJs(value))),
  ical: unlessRendered((value, getBefore) =>
    escapeCalendarText(Array.isArray(value) ? value.map(toText).join() : toText(value), getBefore),
  ),
  none: (value) => (isCaptured(value) ? value.listParts().join('') : toText(value)),
}
