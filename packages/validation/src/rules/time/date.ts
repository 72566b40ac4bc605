import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, locale, text } from '../../options/option.ts'
import { createDateFormat } from './date-format.ts'
import { toTimestamp } from './iso.ts'

/**
 * A date that exists, written in `format` with the month and day names of `locale`; also a valid `Date`, or a whole
 * number as a Unix time. With `strict`, the text must be exactly what `format` prints, leading zeros included.
 */
export const date = defineRule({
  name: 'Date',
  options: { format: text.or('yyyy-MM-dd'), locale: locale.or('en'), strict: flag.or(false) },
  main: 'format',
  messages: { dateInvalid: en.date, dateInvalidDate: en.dateLike, dateFalseFormat: en.dateLike },
  tokens: ['example'],
  create({ format, locale, strict }, rejectOption) {
    const { read, write, example } = createDateFormat('format', format, locale, rejectOption)
    return {
      tokens: { example },
      schema: format === 'yyyy-MM-dd' ? { format: 'date' } : {},
      test(value) {
        if (value instanceof Date) return toTimestamp(value) === undefined ? 'dateInvalidDate' : undefined
        if (typeof value !== 'string') return Number.isSafeInteger(value) && !strict ? undefined : 'dateInvalid'
        const time = read(value)
        if (time === undefined) return 'dateInvalidDate'
        return strict && write(time) !== value ? 'dateFalseFormat' : undefined
      },
    }
  },
})
