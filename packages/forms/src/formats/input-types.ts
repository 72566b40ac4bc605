import { findDateType } from './dates.ts'
import { isHtmlNumber } from './numbers.ts'

const KEEPS = new Map<unknown, (text: string) => boolean>([
  ['date', (text) => findDateType(text) === 'date'],
  ['datetime-local', (text) => findDateType(text.replace(' ', 'T')) === 'datetime-local'],
  ['month', (text) => findDateType(`${text}-01`) === 'date'],
  ['week', (text) => /^\d{4}-W\d\d$/.test(text)],
  ['time', (text) => findDateType(`2000-01-01T${text}`) === 'datetime-local'],
  ['number', isHtmlNumber],
  ['range', isHtmlNumber],
  ['color', (text) => /^#[\da-f]{6}$/i.test(text)],
])

/** Whether an input of this type keeps the text. A browser silently replaces a value that does not fit. */
export function keepsText(type: unknown, text: string): boolean {
  return text === '' || (KEEPS.get(type)?.(text) ?? true)
}
