import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, locale, text } from '../../options/option.ts'
import { createDateFormat, listLocalFormats } from './date-format.ts'
import { toTimestamp } from './iso.ts'

const ISO_DAY = 'yyyy-MM-dd'

/**
 * A date that exists: text in `format`, a valid `Date`, or a whole number as a Unix time. Month and day names are those
 * of `locale`. With `strict`, the text must be exactly what `format` prints, leading zeros included. Without `format`,
 * the rule accepts `yyyy-MM-dd` and the formats of `locale`.
 */
export const date = defineRule({
  name: 'Date',
  options: { format: text, locale, strict: flag.or(false) },
  main: 'format',
  positional: ['format', 'locale'],
  messages: { dateInvalid: en.date, dateInvalidDate: en.dateLike, dateFalseFormat: en.dateLike },
  tokens: ['example'],
  create({ format, locale, strict }, rejectOption) {
    const main = createDateFormat('format', format ?? ISO_DAY, locale ?? 'en', rejectOption)
    const local = format === undefined && locale !== undefined ? listLocalFormats(locale, rejectOption) : []
    const formats = [main, ...local]
    return {
      tokens: { example: (local[0] ?? main).example, format: format ?? ISO_DAY, locale: locale ?? 'en' },
      constraints: (format ?? ISO_DAY) === ISO_DAY && local.length === 0 ? [{ is: 'day' }] : [],
      test(value) {
        if (value instanceof Date) return toTimestamp(value) === undefined ? 'dateInvalidDate' : undefined
        if (typeof value !== 'string') return Number.isSafeInteger(value) && !strict ? undefined : 'dateInvalid'
        let code: 'dateInvalidDate' | 'dateFalseFormat' = 'dateInvalidDate'
        for (const { read, write } of formats) {
          const time = read(value)
          if (time === undefined) continue
          if (!strict || write(time) === value) return undefined
          code = 'dateFalseFormat'
        }
        return code
      },
    }
  },
})
