import { DAY_MS, daysIn, findTimeZone, hasOffset, type TimeZone } from '@pagewright/forms/internal'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { locale, Option, text } from '../../options/option.ts'
import { createDateReader } from './date-format.ts'
import { toTimeOfDay, toTimestamp } from './iso.ts'

const DURATION = /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/
const MEAN_MONTH = (365.2425 / 12) * DAY_MS

interface Duration {
  readonly months: number
  readonly milliseconds: number
}

function parseDuration(value: unknown): Duration | undefined {
  const match = typeof value === 'string' ? DURATION.exec(value) : null
  const part = (index: number) => Number(match?.[index] ?? 0)
  const months = part(1) * 12 + part(2)
  const milliseconds = (part(3) * 7 + part(4)) * DAY_MS + ((part(5) * 60 + part(6)) * 60 + part(7)) * 1000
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
  // Months differ little from their mean length, so only the nearest whole number of steps can reach the date.
  const steps = Math.round((time - base) / (months * MEAN_MONTH + milliseconds))
  return addMonths(base, steps * months) + steps * milliseconds === time
}

/**
 * A date or a time of day that is a whole number of steps from `baseValue`. Steps follow the wall clock. Text with no
 * offset is read as written, and other values are converted to `timezone`. The default zone is that of a `dateTime`
 * field, and otherwise UTC.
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
    timezone: new Option<string>(
      'a time zone such as "Europe/Paris"',
      (value) => typeof value === 'string' && findTimeZone(value) !== undefined,
    ),
  },
  messages: { dateInvalid: en.date, dateInvalidDate: en.date, dateStepNotStep: en.dateStep },
  create({ baseValue, step, format, locale, timezone }, rejectOption) {
    const read = createDateReader('format', format, locale, rejectOption)
    const formatHasOffset = /[XxTt]/.test(format?.replace(/'[^']*'/g, '') ?? '')
    const ownZone = timezone === undefined ? undefined : findTimeZone(timezone)

    function toWallClock(value: Date | string, zone: TimeZone | undefined): number | undefined {
      const formatted = typeof value === 'string' ? read(value) : undefined
      const time = formatted ?? toTimestamp(value) ?? toTimeOfDay(value)
      if (time === undefined) return undefined
      const isInstant = formatted === undefined ? value instanceof Date || hasOffset(value) : formatHasOffset
      return isInstant && zone ? zone.toWallTime(time) : time
    }

    const base = toWallClock(baseValue, ownZone) ?? rejectOption('baseValue', `is not a date: ${baseValue}`)
    const duration = parseDuration(step) as Duration
    return {
      tokens: { timezone: timezone ?? 'UTC' },
      test(value, _context, source) {
        if (typeof value !== 'string' && !(value instanceof Date)) return 'dateInvalid'
        const fieldZone = ownZone ? undefined : source.timeZone
        const time = toWallClock(value, ownZone ?? fieldZone)
        if (time === undefined) return 'dateInvalidDate'
        if (isOnStep(time, fieldZone ? (toWallClock(baseValue, fieldZone) as number) : base, duration)) return undefined
        const isAboutTime = source.timeZone !== undefined || toTimeOfDay(value) !== undefined
        return { code: 'dateStepNotStep', defaultTemplate: isAboutTime ? en.timeStep : undefined }
      },
    }
  },
})
