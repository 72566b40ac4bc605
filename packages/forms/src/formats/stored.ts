import { DATE_TYPES, formatDate, formatStoredDate } from './dates.ts'

/** The text of a value of the app. Returns `undefined` for one that has none, such as `null` or a plain object. */
export function toText(value: unknown): string | undefined {
  if (typeof value === 'string') return value
  if (value === undefined || value === null || typeof value === 'function') return undefined
  if (typeof value !== 'object') return String(value)
  if (value instanceof Date) return formatDate(value, undefined)
  // Database libraries have classes for decimals and ids, and those can print themselves.
  const canPrint = typeof value.toString === 'function' && value.toString !== Object.prototype.toString
  return canPrint && !Array.isArray(value) ? String(value) : undefined
}

/** The text of a stored value in an input of this type. In a date input, a date is written as that input needs it. */
export function formatStored(value: unknown, type: unknown): string | undefined {
  return (DATE_TYPES.has(type) ? formatStoredDate(value, type) : undefined) ?? toText(value)
}

/** Browsers send each line break as CRLF, but count it as one character. */
export function normalizeLineBreaks(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text
}
