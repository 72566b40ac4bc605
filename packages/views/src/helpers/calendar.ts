// Escapes for iCalendar (RFC 5545). Pages finishes each line, once it can see the property and its parameters.
import { replaceCharacters } from '@pagewright/core'

/** The start of a line that has not reached the colon before its value. A partial may start at the first `;`. */
const OPEN_PARAMETER = /^[\w-]*;[\w-]+=[^":]*(?:"[^"]*"[^":]*)*(?:"[^"]*)?$/
const IN_TEXT = /\r\n|[\r\n\\;,]/g
const IN_PARAMETER = /\r\n|[\r\n\\;,:"^]/g

const escapeInText = (found: string) => (/[\r\n]/.test(found) ? '\\n' : `\\${found}`)

/** The carets are from RFC 6868. A parameter has no backslash escapes, so pages replaces those with quotes around it. */
function escapeInParameter(found: string): string {
  if (found === '"') return "^'"
  if (found === '^') return '^^'
  return /[\r\n]/.test(found) ? '^n' : `\\${found}`
}

/** Escapes text for the place that follows `getBefore()`, which is a property's value or one of its parameters. */
export function escapeCalendarText(text: string, getBefore: () => string): string {
  if (text.search(IN_PARAMETER) === -1) return text
  const unfolded = getBefore().replace(/\r?\n[ \t]/g, '')
  return OPEN_PARAMETER.test(unfolded.slice(unfolded.lastIndexOf('\n') + 1).trimStart())
    ? replaceCharacters(text, IN_PARAMETER, escapeInParameter)
    : replaceCharacters(text, IN_TEXT, escapeInText)
}
