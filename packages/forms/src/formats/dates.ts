// Dates as the inputs `date` and `datetime-local` write them. Neither has a time zone, so a moment is shown and read in
// UTC, which gives the same moment on every server.

const ISO =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(?:Z|([+-])(\d\d)(?::?(\d\d))?)?)?$/
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?$/
export const DAY_MS = 86_400_000

/** The input types whose value is a date or a part of one. */
export const DATE_TYPES: ReadonlySet<unknown> = new Set(['date', 'datetime-local', 'month', 'time'])

export function daysIn(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31
}

/** Reads ISO 8601. Text without an offset is in UTC. Returns `undefined` for a day or a time that does not exist. */
export function parseDate(text: string): Date | undefined {
  const match = ISO.exec(text)
  if (match === null) return undefined
  const part = (index: number) => Number(match[index] ?? 0)
  // JavaScript would take 30 February for a day in March, and 24:00 for the next day.
  if (part(2) < 1 || part(2) > 12 || part(3) < 1 || part(3) > daysIn(part(1), part(2))) return undefined
  if (part(4) > 23 || part(5) > 59 || part(6) > 59 || part(9) > 23 || part(10) > 59) return undefined
  const offset = (part(9) * 60 + part(10)) * (match[8] === '-' ? -1 : 1)
  const milliseconds = Number(match[7]?.padEnd(3, '0').slice(0, 3) ?? 0)
  const date = new Date(0)
  date.setUTCFullYear(part(1), part(2) - 1, part(3))
  return Number.isNaN(date.setUTCHours(part(4), part(5) - offset, part(6), milliseconds)) ? undefined : date
}

/** Whether ISO text says which moment it means, by `Z` or an offset. */
export function hasOffset(text: string): boolean {
  return /:\d\d[Z+-]|\.\d+[Z+-]/.test(text)
}

/** Whether `text` is `yyyy-MM-dd` and that day exists. */
export function isDay(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false
  const digits = (at: number) => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48
  const [month, day] = [digits(5), digits(8)]
  return month >= 1 && month <= 12 && day >= 1 && day <= daysIn(digits(0) * 100 + digits(2), month)
}

/** Whether the text is a time of day: `HH:mm`, perhaps with seconds and their fraction. */
export function isTime(text: string): boolean {
  return TIME.test(text)
}

/** Writes a moment in UTC with this many decimal places of a second, or with no seconds for -1. */
export function formatTimestamp(date: Date, precision = 3): string {
  const digits = date
    .toISOString()
    .slice(0, -1)
    .padEnd(20 + precision, '0')
  return `${digits.slice(0, precision < 0 ? 16 : precision === 0 ? 19 : 20 + precision)}Z`
}

/** Which input can hold this text as it is. */
export function findDateType(text: string): 'date' | 'datetime-local' | undefined {
  const fits = /^(?!0000)\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d{1,3})?)?)?$/.test(text) && parseDate(text)
  return fits ? (text.includes('T') ? 'datetime-local' : 'date') : undefined
}

/** Writes a date for an input of this type. For any other type it is ISO text from which nothing is missing. */
export function formatDate(date: Date, type: unknown): string | undefined {
  if (Number.isNaN(date.getTime())) return undefined
  const iso = date.toISOString()
  const local = iso.replace(/(:00)?\.000Z$|Z$/, '')
  if (type === 'datetime-local') return local
  if (type === 'time') return local.slice(local.indexOf('T') + 1)
  if (type === 'date') return formatDay(date)
  if (type === 'month') return formatDay(date).slice(0, -3)
  return isUtcMidnight(date) ? formatDay(date) : iso
}

export function isUtcMidnight(date: Date): boolean {
  return date.getTime() % DAY_MS === 0
}

/** Database drivers return a DATE column as midnight, some in UTC and some in the process's time zone. */
function formatDay(date: Date): string {
  const isLocalMidnight = !isUtcMidnight(date) && new Date(date).setHours(0, 0, 0, 0) === date.getTime()
  const day = isLocalMidnight
    ? new Date(new Date(0).setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate()))
    : date
  return day.toISOString().slice(0, -'T00:00:00.000Z'.length)
}

/** The moment that a stored value stands for: a `Date`, ISO text, or an object of a date library. */
export function toDate(value: unknown): Date | undefined {
  if (value instanceof Date) return value
  const text = typeof value === 'string' ? value : (value as { toJSON?(): unknown } | null | undefined)?.toJSON?.()
  return typeof text === 'string' ? parseDate(text) : undefined
}

/** Writes a stored value for one of the `DATE_TYPES`. Returns `undefined` if it is no date. */
export function formatStoredDate(value: unknown, type: unknown): string | undefined {
  const date = toDate(value)
  if (date === undefined) return undefined
  // Text with no offset, or with one that is not UTC, already names the day that its writer meant.
  const namesDay = typeof value === 'string' && !value.endsWith('Z') && /^\d{4}-/.test(value)
  return type === 'date' && namesDay ? value.slice(0, 10) : formatDate(date, type)
}
