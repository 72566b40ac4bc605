import { DAY_MS, formatDate, hasOffset, type TimeZone } from '@pagewright/forms/internal'
import { defineRule } from '../../define/define-rule.ts'
import { describeValue, expectSync, OptionError } from '../../errors.ts'
import { en } from '../../messages/en.ts'
import { checkAnyGiven, checkOrder } from '../../options/checks.ts'
import { flag, locale, Option, text } from '../../options/option.ts'
import { createBoundsCheck } from '../shared/bounds.ts'
import { createDateFormat, createDateReader } from './date-format.ts'
import { formatIso, toTimeOfDay, toTimestamp } from './iso.ts'

type Bound = Date | string | (() => Date | string)

const TIME_MESSAGES = {
  notGreater: en.afterTime,
  notGreaterInclusive: en.notBeforeTime,
  notLess: en.beforeTime,
  notLessInclusive: en.notAfterTime,
}

const isBound = (value: unknown) => (toTimestamp(value) ?? toTimeOfDay(value)) !== undefined
const subtract = (a: number, b: number) => a - b

const bound = new Option<Bound>(
  'a Date, ISO text such as "2031-12-24", "2031-12-24T18:30:00" or "18:30", or a function that gives one',
  (value) => typeof value === 'function' || isBound(value),
)

function resolveBound(name: string, given: Bound | undefined): Date | string | undefined {
  if (typeof given !== 'function') return given
  const value = expectSync(given(), `${name}() of DateComparison`)
  if (!isBound(value))
    throw new OptionError(name, 'DateComparison', `gave ${describeValue(value)}, which is not a date`)
  return value
}

/** Whether the bounds are times of day. Throws if only one of two is. */
function areTimesOfDay(min: unknown, max: unknown): boolean {
  const [isMinTime, isMaxTime] = [toTimeOfDay(min) !== undefined, toTimeOfDay(max) !== undefined]
  if (isMinTime !== isMaxTime && isBound(min) && isBound(max))
    throw new OptionError('min', 'DateComparison', 'must be a time of day if "max" is one, and otherwise a date')
  return isMinTime || isMaxTime
}

/** Text with no offset is wall time in the zone. A time that the clocks skip is read with the offset from before the change. */
function toMoment(given: Date | string | undefined, zone: TimeZone | undefined): number | undefined {
  const time = toTimestamp(given)
  if (time === undefined || zone === undefined || typeof given !== 'string' || hasOffset(given)) return time
  return zone.findMoment(time) ?? time - zone.getOffset(time - DAY_MS)
}

function getTimeOfDay(time: number, zone: TimeZone | undefined): number {
  return (((zone?.toWallTime(time) ?? time) % DAY_MS) + DAY_MS) % DAY_MS
}

/**
 * A date within `min`, `max` or both. The value is a `Date`, ISO text, or text in `inputFormat` or else in a format of
 * `locale`. Text with no offset is read in the zone of a `dateTime` field, and otherwise as UTC. A bound can be a
 * function, which is called for each validation. Bounds such as `09:00` limit the time of day.
 */
export const dateComparison = defineRule({
  name: 'DateComparison',
  options: {
    min: bound,
    max: bound,
    inclusiveMin: flag.or(true),
    inclusiveMax: flag.or(true),
    inputFormat: text,
    locale,
  },
  messages: {
    invalidType: en.date,
    invalidDate: en.date,
    notGreater: en.after,
    notGreaterInclusive: en.notBefore,
    notLess: en.before,
    notLessInclusive: en.notAfter,
  },
  create({ min, max, inputFormat, locale, ...inclusive }, rejectOption) {
    checkAnyGiven(rejectOption, { min, max })
    const toNumber = areTimesOfDay(min, max) ? toTimeOfDay : toTimestamp
    checkOrder(rejectOption, toNumber(min), toNumber(max))
    const format =
      inputFormat === undefined ? undefined : createDateFormat('inputFormat', inputFormat, locale ?? 'en', rejectOption)
    const read = format?.read ?? createDateReader('inputFormat', undefined, locale, rejectOption)

    function write(time: number | undefined, zone: TimeZone | undefined): string {
      if (time === undefined) return ''
      const wallTime = zone?.toWallTime(time) ?? time
      if (format) return format.write(wallTime)
      return (zone && formatDate(new Date(wallTime), 'datetime-local')?.replace('T', ' ')) ?? formatIso(time)
    }

    return {
      tokens: { locale: locale ?? 'en' },
      test(value, _context, { timeZone }) {
        if (typeof value !== 'string' && !(value instanceof Date)) return 'invalidType'
        const moment = (typeof value === 'string' ? read(value) : undefined) ?? toTimestamp(value)
        const time = moment ?? toTimeOfDay(value)
        if (time === undefined) return 'invalidDate'
        const [low, high] = [resolveBound('min', min), resolveBound('max', max)]

        if (areTimesOfDay(low, high)) {
          const check = createBoundsCheck({ min: toTimeOfDay(low), max: toTimeOfDay(high), ...inclusive }, subtract)
          const code = check(getTimeOfDay(time, timeZone))
          return code && { code, tokens: { min: low, max: high }, defaultTemplate: TIME_MESSAGES[code] }
        }
        if (moment === undefined) return 'invalidDate'
        const bounds = { min: toMoment(low, timeZone), max: toMoment(high, timeZone), ...inclusive }
        const code = createBoundsCheck(bounds, subtract)(moment)
        return code && { code, tokens: { min: write(bounds.min, timeZone), max: write(bounds.max, timeZone) } }
      },
    }
  },
})
