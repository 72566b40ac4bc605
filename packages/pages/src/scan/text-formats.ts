import { extname } from 'node:path'
import type { TextFormat } from '@pagewright/core'

const FORMATS = new Map<string, [mediaType: string, escaping: TextFormat['escaping']]>([
  ['.xml', ['application/xml', 'xml']],
  ['.rss', ['application/rss+xml', 'xml']],
  ['.atom', ['application/atom+xml', 'xml']],
  ['.svg', ['image/svg+xml', 'xml']],
  ['.txt', ['text/plain', 'none']],
  ['.ics', ['text/calendar', 'ical']],
  ['.csv', ['text/csv', 'csv']],
  ['.json', ['application/json', 'json']],
  ['.webmanifest', ['application/manifest+json', 'json']],
  ['.css', ['text/css', 'css']],
  ['.js', ['text/javascript', 'js']],
])

/** Returns the format of a template such as `feed.xml.ejs`, or `undefined` if it is HTML. */
export function findTextFormat(template: string): TextFormat | undefined {
  const format = FORMATS.get(extname(template.slice(0, -extname(template).length)).toLowerCase())
  return format && { contentType: `${format[0]}; charset=utf-8`, escaping: format[1] }
}

/** XML cannot hold these characters, not even as references, and a parser refuses a whole document for one. */
const NOT_XML = /(?![\t\n\r\x7f-\x9f])[\p{Cc}\p{Cs}\ufffe\uffff]/gu

/** Makes a rendered document meet those rules of its format that a template cannot see to. */
export function tidyDocument(text: string, { escaping }: TextFormat): string {
  // An XML declaration has to come first, also when a tag before it leaves a line break.
  if (escaping === 'xml') return text.trimStart().replace(NOT_XML, '\ufffd')
  return escaping === 'ical'
    ? text
        .trimStart()
        .split(/[\r\n]+/)
        .map(foldLine)
        .join('\r\n')
    : text
}

/** A line of a calendar may have 75 bytes. A longer one goes on after a line break and a space. */
function foldLine(line: string): string {
  let folded = ''
  let bytes = 0
  for (const character of line) {
    const size = Buffer.byteLength(character)
    const isFull = bytes + size > 75
    folded += isFull ? `\r\n ${character}` : character
    bytes = (isFull ? 1 : bytes) + size
  }
  return folded
}
