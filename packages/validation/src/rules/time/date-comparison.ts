import { defineRule } from '../../define/define-rule.ts'
import { expectSync, OptionError, shown } from '../../errors.ts'
import { en } from '../../messages/en.ts'
import { flag, locale, Option, text } from '../../options/option.ts'
import { checkAnyGiven, checkOrder } from '../../options/refuse.ts'
import { breachOf } from '../shared/bounds.ts'
import { dateFormat } from './date-format.ts'
import { isoText, timeOf } from './iso.ts'

type Bound = Date | string | (() => Date | string)

const bound = new Option<Bound>(
  'a Date, ISO text such as "2031-12-24" or "2031-12-24T18:30:00", or a function that gives one',
  (value) => typeof value === 'function' || timeOf(value) !== undefined,
)

function timeOfBound(name: string, given: Bound | undefined): number | undefined {
  if (typeof given !== 'function') return timeOf(given)
  const value = expectSync(given(), `${name}() of DateComparison`)
  const time = timeOf(value)
  if (time === undefined) throw new OptionError(name, 'DateComparison', `gave ${shown(value)}, which is not a date`)
  return time
}

/**
 * A `Date`, ISO text or text in `inputFormat`, within one bound or two. Text with no offset is read as UTC. A bound that
 * is a function is asked each time, as for "today".
 */
export const dateComparison = defineRule({
  name: 'DateComparison',
  options: {
    min: bound,
    max: bound,
    inclusiveMin: flag.or(true),
    inclusiveMax: flag.or(true),
    inputFormat: text,
    locale: locale.or('en'),
  },
  messages: {
    invalidType: en.date,
    invalidDate: en.date,
    notGreater: en.after,
    notGreaterInclusive: en.notBefore,
    notLess: en.before,
    notLessInclusive: en.notAfter,
  },
  create({ min, max, inputFormat, locale, ...inclusive }, refuse) {
    checkAnyGiven(refuse, { min, max })
    checkOrder(refuse, timeOf(min), timeOf(max))
    const format = inputFormat === undefined ? undefined : dateFormat('inputFormat', inputFormat, locale, refuse)
    const write = (time: number | undefined) => (time === undefined ? '' : (format?.write ?? isoText)(time))
    return {
      test(value) {
        if (typeof value !== 'string' && !(value instanceof Date)) return 'invalidType'
        const time = (typeof value === 'string' ? format?.read(value) : undefined) ?? timeOf(value)
        if (time === undefined) return 'invalidDate'
        const bounds = { min: timeOfBound('min', min), max: timeOfBound('max', max), ...inclusive }
        const code = breachOf(bounds, (a: number, b) => a - b)(time)
        return code && { code, tokens: { min: write(bounds.min), max: write(bounds.max) } }
      },
    }
  },
})
