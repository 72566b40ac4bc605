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
