import { replaceCharacters, type TextFormat } from '@pagewright/core'
import { tidyCalendar } from './calendar.ts'

/** XML cannot hold these characters, not even as references, and a parser refuses a whole document for one. */
const NOT_XML = /(?![\t\n\r\x7f-\x9f])[\p{Cc}\p{Cs}\ufffe\uffff]/gu
const NOT_CALENDAR = /(?![\t\n\r\x80-\x9f])[\p{Cc}\p{Cs}]/gu

/** Makes a rendered document meet those rules of its format that a template cannot see to. */
export function tidyDocument(text: string, { escaping }: TextFormat): string {
  // An XML declaration has to come first, also when a tag before it leaves a line break.
  if (escaping === 'xml') return replaceCharacters(text.trimStart(), NOT_XML, () => '\ufffd')
  return escaping === 'ical' ? tidyCalendar(replaceCharacters(text.trimStart(), NOT_CALENDAR, () => '\ufffd')) : text
}
