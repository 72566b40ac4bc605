const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(\.\d{1,9})?)?(?:Z|([+-])(\d\d):?(\d\d))?)?$/

export function daysIn(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31
}

/** Whether `text` is `yyyy-MM-dd` and that day exists. */
export function isDay(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false
  const digits = (at: number) => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48
  const [month, day] = [digits(5), digits(8)]
  return month >= 1 && month <= 12 && day >= 1 && day <= daysIn(digits(0) * 100 + digits(2), month)
}

/** Parses an ISO 8601 date, or date and time, to a timestamp. Text with no offset is UTC, never the server's zone. */
export function parseIso(text: string): number | undefined {
  const match = ISO.exec(text)
  if (!match || !isDay(text.slice(0, 10))) return undefined
  const part = (index: number) => Number(match[index] ?? 0)
  if (part(4) > 23 || part(5) > 59 || part(6) > 59 || part(9) > 23 || part(10) > 59) return undefined
  const offset = (part(9) * 60 + part(10)) * (match[8] === '-' ? -1 : 1)
  const midnight = new Date(0).setUTCFullYear(part(1), part(2) - 1, part(3))
  return midnight + ((part(4) * 60 + part(5) - offset) * 60 + part(6)) * 1000 + Math.round(part(7) * 1000)
}

/** The timestamp of a valid `Date` or of ISO text, and otherwise `undefined`. */
export function toTimestamp(value: unknown): number | undefined {
  if (typeof value === 'string') return parseIso(value)
  return value instanceof Date && !Number.isNaN(value.getTime()) ? value.getTime() : undefined
}

/** Formats as ISO 8601, without the time or the milliseconds when they are zero. */
export function formatIso(time: number): string {
  return new Date(time).toISOString().replace(/(T00:00:00)?\.000Z$/, '')
}
