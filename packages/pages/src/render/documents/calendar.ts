// A template escapes each value as text. Here each line gets the syntax that RFC 5545 has for its property.
import { convertInPieces, replaceCharacters } from '@pagewright/core'
import { formatTimes } from './calendar-times.ts'

type Parameters = Map<string, string>

const toSet = (names: string) => new Set(names.split(' '))
const URI_PROPERTIES = toSet('URL TZURL ATTACH ATTENDEE ORGANIZER SOURCE IMAGE CONFERENCE LINK')
const URI_TYPES = toSet('URI CAL-ADDRESS')
/** In these, commas and semicolons separate the parts of the value. */
const STRUCTURED_PROPERTIES = toSet('RRULE EXRULE GEO')
const UTC_PROPERTIES = toSet('DTSTAMP CREATED LAST-MODIFIED COMPLETED ACKNOWLEDGED FREEBUSY TRIGGER')
const TIME_PROPERTIES = toSet('DTSTART DTEND DUE RECURRENCE-ID EXDATE RDATE')
const TIME_TYPES = toSet('DATE DATE-TIME PERIOD')
const MAX_LINE_BYTES = 75

export function tidyCalendar(text: string): string {
  // A line with only a tag in it leaves white space, which would continue the line before it.
  const lines = text.replace(/(?<=[\r\n])[ \t]+(?![^\r\n])/g, '').split(/[\r\n]+(?![\r\n \t])/)
  if (lines.at(-1) === 'END:VCALENDAR') lines.push('')
  return lines.map((line) => foldLine(tidyLine(line.replace(/[\r\n]+[ \t]/g, '')))).join('\r\n')
}

function tidyLine(line: string): string {
  const [head, value] = splitLine(line)
  const [name = '', ...given] = head
  if (value === undefined) return line
  const written = given.map(quoteParameter)
  const parameters: Parameters = new Map(written.map((each) => [each.replace(/=.*/s, '').toUpperCase(), each]))
  const before = new Map(parameters)
  const tidy = tidyValue(name.toUpperCase(), parameters, value)
  const isSame = parameters.size === before.size && [...before].every(([key, each]) => parameters.get(key) === each)
  return `${[name, ...(isSame ? written : parameters.values())].join(';')}:${tidy}`
}

/** Returns the name with its parameters, and the value. */
function splitLine(line: string): [head: string[], value?: string] {
  const head: string[] = []
  let isQuoted = false
  for (let start = 0, at = 0; at < line.length; at++) {
    const character = line[at]
    if (character === '\\' && line[at + 1] !== '"') at++
    else if (character === '"') isQuoted = !isQuoted
    else if (!isQuoted && (character === ';' || character === ':')) {
      head.push(line.slice(start, at))
      start = at + 1
      if (character === ':') return [head, line.slice(start)]
    }
  }
  return [head]
}

/** `CN=Doe\, Jo` becomes `CN="Doe, Jo"`. */
function quoteParameter(parameter: string): string {
  if (!/\\[\\,;:]/.test(parameter)) return parameter
  const start = parameter.indexOf('=') + 1
  const value = unescapeText(parameter.slice(start), '\\n')
  return parameter.slice(0, start) + (value.startsWith('"') ? value : `"${value}"`)
}

/** It may add or remove a parameter. */
function tidyValue(name: string, parameters: Parameters, value: string): string {
  const read = (key: string) =>
    parameters
      .get(key)
      ?.slice(key.length + 1)
      .replaceAll('"', '')
  const type = read('VALUE')?.toUpperCase()
  if (type === undefined ? URI_PROPERTIES.has(name) : URI_TYPES.has(type))
    return replaceCharacters(unescapeText(value), /[^!-~]|["<>\\^`{|}]/gu, encodeURIComponent)
  if (STRUCTURED_PROPERTIES.has(name)) return formatTimes(unescapeText(value, ''), {}).text
  if (!UTC_PROPERTIES.has(name) && !TIME_PROPERTIES.has(name) && !TIME_TYPES.has(type ?? '')) return value

  const needsUtc = UTC_PROPERTIES.has(name)
  const { text, form } = formatTimes(unescapeText(value, ''), { type, zone: read('TZID'), needsUtc })
  if (form === 'day' || form === 'utc') parameters.delete('TZID')
  if (type === undefined && form === 'day') parameters.set('VALUE', 'VALUE=DATE')
  if (type === undefined && form === 'utc' && name === 'TRIGGER') parameters.set('VALUE', 'VALUE=DATE-TIME')
  return text
}

function unescapeText(text: string, lineBreak = '\n'): string {
  // A piece may end between a backslash and its character, and then the next piece gets that backslash.
  let carried = ''
  const unescaped = convertInPieces(text, (piece) => {
    const whole = carried + piece
    carried = ''
    return whole.replace(/\\([\\,;:n]|$)/g, (_, character: string) => {
      if (character === '') carried = '\\'
      return character === 'n' ? lineBreak : character
    })
  })
  return unescaped + carried
}

/** A line that is too long goes on after a line break and a space. */
function foldLine(line: string): string {
  if (Buffer.byteLength(line) <= MAX_LINE_BYTES) return line
  const parts: string[] = []
  let start = 0
  for (let at = 0, bytes = 0; at < line.length; ) {
    const code = line.codePointAt(at) as number
    const size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4
    if (bytes + size > MAX_LINE_BYTES) {
      parts.push(line.slice(start, at))
      start = at
      bytes = 1
    }
    bytes += size
    at += size === 4 ? 2 : 1
  }
  return [...parts, line.slice(start)].join('\r\n ')
}
