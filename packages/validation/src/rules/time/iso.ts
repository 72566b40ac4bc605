import { daysIn, isTime, parseDate } from '@pagewright/forms/internal'

/** Whether `text` is `yyyy-MM-dd` and that day exists. */
export function isDay(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false
  const digits = (at: number) => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48
  const [month, day] = [digits(5), digits(8)]
  return month >= 1 && month <= 12 && day >= 1 && day <= daysIn(digits(0) * 100 + digits(2), month)
}

/** The timestamp of a valid `Date` or of ISO text, and otherwise `undefined`. */
export function toTimestamp(value: unknown): number | undefined {
  if (typeof value === 'string') return parseDate(value)?.getTime()
  return value instanceof Date && !Number.isNaN(value.getTime()) ? value.getTime() : undefined
}

/** The milliseconds from midnight to a time of day such as `09:30`, and `undefined` for any other value. */
export function toTimeOfDay(value: unknown): number | undefined {
  return typeof value === 'string' && isTime(value) ? toTimestamp(`1970-01-01T${value}`) : undefined
}

/** Formats as ISO 8601, without the time or the milliseconds when they are zero. */
export function formatIso(time: number): string {
  return new Date(time).toISOString().replace(/(T00:00:00)?\.000Z$/, '')
}
