import { isTime, parseDate } from '@pagewright/forms/internal'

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
