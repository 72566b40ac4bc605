import { defineRule } from '../../define/define-rule.ts'
import { describeValue, expectSync, OptionError } from '../../errors.ts'
import { en } from '../../messages/en.ts'
import { checkAnyGiven, checkOrder } from '../../options/checks.ts'
import { flag, locale, Option, text } from '../../options/option.ts'
import { createBoundsCheck } from '../shared/bounds.ts'
import { createDateFormat, createDateReader } from './date-format.ts'
import { formatIso, toTimestamp } from './iso.ts'

type Bound = Date | string | (() => Date | string)

const bound = new Option<Bound>(
  'a Date, ISO text such as "2031-12-24" or "2031-12-24T18:30:00", or a function that gives one',
  (value) => typeof value === 'function' || toTimestamp(value) !== undefined,
)

function resolveBound(name: string, given: Bound | undefined): number | undefined {
  if (typeof given !== 'function') return toTimestamp(given)
  const value = expectSync(given(), `${name}() of DateComparison`)
  const time = toTimestamp(value)
  if (time === undefined)
    throw new OptionError(name, 'DateComparison', `gave ${describeValue(value)}, which is not a date`)
  return time
}

/**
 * A `Date`, ISO text, or text in `inputFormat` or else in a format of `locale`, within one bound or two. Text with no
 * offset is read as UTC. A bound that is a function is asked each time, as for "today".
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
    checkOrder(rejectOption, toTimestamp(min), toTimestamp(max))
    const format =
      inputFormat === undefined ? undefined : createDateFormat('inputFormat', inputFormat, locale ?? 'en', rejectOption)
    const read = format?.read ?? createDateReader('inputFormat', undefined, locale, rejectOption)
    const write = (time: number | undefined) => (time === undefined ? '' : (format?.write ?? formatIso)(time))
    return {
      test(value) {
        if (typeof value !== 'string' && !(value instanceof Date)) return 'invalidType'
        const time = (typeof value === 'string' ? read(value) : undefined) ?? toTimestamp(value)
        if (time === undefined) return 'invalidDate'
        const bounds = { min: resolveBound('min', min), max: resolveBound('max', max), ...inclusive }
        const code = createBoundsCheck(bounds, (a: number, b) => a - b)(time)
        return code && { code, tokens: { min: write(bounds.min), max: write(bounds.max) } }
      },
    }
  },
})
