import { type Element, has } from '../html/elements.ts'
import { isDate, isMonth, isTime, isWeek, normalizeDateTime } from './dates.ts'
import { toAsciiAddress } from './email.ts'
import { fitToRange, parseNumber } from './numbers.ts'

const stripNewlines = (text: string) => text.replace(/[\r\n]/g, '')
const trim = (text: string) => text.replace(/^[\t\n\f\r ]+|[\t\n\f\r ]+$/g, '')
const keepIf = (isValid: (text: string) => boolean) => (text: string) => (isValid(text) ? text : '')

const SANITIZERS: Record<string, (text: string, input: Element) => string> = {
  text: stripNewlines,
  search: stripNewlines,
  tel: stripNewlines,
  password: stripNewlines,
  url: (text) => trim(stripNewlines(text)),
  email: (text, input) =>
    (has(input, 'multiple') ? stripNewlines(text).split(',') : [stripNewlines(text)])
      .map(trim)
      .map(toAsciiAddress)
      .join(),
  number: keepIf((text) => parseNumber(text) !== undefined),
  range: fitToRange,
  color: (text) => parseColor(text) ?? '#000000',
  date: keepIf(isDate),
  month: keepIf(isMonth),
  week: keepIf(isWeek),
  time: keepIf(isTime),
  'datetime-local': normalizeDateTime,
}

/** What an input of this type makes of a value: the HTML standard's value sanitization. */
export function sanitize(text: string, type: string, input: Element): string {
  return SANITIZERS[type]?.(text, input) ?? text
}

/** Reads the hexadecimal notations. A colour input has no alpha. */
export function parseColor(text: string): string | undefined {
  const [, digits] = /^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.exec(trim(text).toLowerCase()) ?? []
  return digits && `#${(digits.length < 6 ? digits.replace(/./g, '$&$&') : digits).slice(0, 6)}`
}
