import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { locale, Option, text } from '../../options/option.ts'
import { createDateReader } from './date-format.ts'
import { daysIn, toTimestamp } from './iso.ts'

const DURATION = /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/
const DAY = 86_400_000
const MEAN_MONTH = (365.2425 / 12) * DAY

interface Duration {
  readonly months: number
  readonly milliseconds: number
}

function parseDuration(value: unknown): Duration | undefined {
  const match = typeof value === 'string' ? DURATION.exec(value) : null
  const part = (index: number) => Number(match?.[index] ?? 0)
  const months = part(1) * 12 + part(2)
  const milliseconds = (part(3) * 7 + part(4)) * DAY + ((part(5) * 60 + part(6)) * 60 + part(7)) * 1000
  return months + milliseconds > 0 ? { months, milliseconds } : undefined
}

/** A month after 31 January is the last day of February. */
function addMonths(time: number, months: number): number {
  const date = new Date(time)
  const day = date.getUTCDate()
  date.setUTCMonth(date.getUTCMonth() + months, 1)
  return date.setUTCDate(Math.min(day, daysIn(date.getUTCFullYear(), date.getUTCMonth() + 1)))
}

function isOnStep(time: number, base: number, { months, milliseconds }: Duration): boolean {
  // No month is far from the mean, so the nearest whole count of steps is the only one that can fit.
  const steps = Math.round((time - base) / (months * MEAN_MONTH + milliseconds))
  return addMonths(base, steps * months) + steps * milliseconds === time
}

function createOffsetReader(timeZone: string): (time: number) => number {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  return (time) => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(time)) ?? []
    return (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -60_000 : 60_000)
  }
}

function isZone(value: unknown): boolean {
  try {
    return typeof value === 'string' && Boolean(createOffsetReader(value))
  } catch {
    return false
  }
}

/**
 * A date a whole number of steps before or after `baseValue`. Steps follow the wall clock: text with no offset is taken
 * as it is written, and a `Date` or text with an offset as a clock in `timezone` shows it.
 */
export const dateStep = defineRule({
  name: 'DateStep',
  options: {
    baseValue: new Option<Date | string>(
      'a Date, ISO text or text in "format"',
      (value) => typeof value === 'string' || value instanceof Date,
    ).or('1970-01-01'),
    step: new Option<string>(
      'an ISO 8601 duration above zero, such as "P1M" or "PT15M"',
      (value) => parseDuration(value) !== undefined,
    ).or('P1D'),
    format: text,
    locale,
    timezone: new Option<string>('a time zone such as "Europe/Paris"', isZone).or('UTC'),
  },
  messages: { dateInvalid: en.date, dateInvalidDate: en.date, dateStepNotStep: en.dateStep },
  create({ baseValue, step, format, locale, timezone }, rejectOption) {
    const read = createDateReader('format', format, locale, rejectOption)
    const formatHasOffset = /[XxTt]/.test(format?.replace(/'[^']*'/g, '') ?? '')
    const offsetAt = createOffsetReader(timezone)

    function toWallClock(value: Date | string): number | undefined {
      const formatted = typeof value === 'string' ? read(value) : undefined
      const time = formatted ?? toTimestamp(value)
      if (time === undefined) return undefined
      const isInstant = formatted === undefined ? value instanceof Date || /:.*[Z+-]/.test(value) : formatHasOffset
      return isInstant ? time + offsetAt(time) : time
    }

    const base = toWallClock(baseValue) ?? rejectOption('baseValue', `is not a date: ${baseValue}`)
    const duration = parseDuration(step) as Duration
    return {
      test(value) {
        if (typeof value !== 'string' && !(value instanceof Date)) return 'dateInvalid'
        const time = toWallClock(value)
        if (time === undefined) return 'dateInvalidDate'
        return isOnStep(time, base, duration) ? undefined : 'dateStepNotStep'
      },
    }
  },
})
