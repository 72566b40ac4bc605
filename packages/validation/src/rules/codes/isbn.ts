import { toAsciiDigits } from '@pagewright/forms/internal'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { oneOf } from '../../options/option.ts'
import { toCodeText } from '../../values/text.ts'
import { gs1, modulo11 } from './check-digits.ts'

/** An ISBN has a group, a publisher, a title and a check digit. ISBN-13 has a prefix before them. */
function isSeparatedBy(separator: string, text: string, compact: string): boolean {
  if (separator === '') return text === compact
  const groups = text.split(separator)
  return (
    groups.length === (compact.length === 10 ? 4 : 5) &&
    groups.join('') === compact &&
    !groups.includes('') &&
    groups.at(-1)?.length === 1
  )
}

/** An ISBN-10 or ISBN-13. Hyphens and spaces are allowed anywhere, unless `separator` is set. */
export const isbn = defineRule({
  name: 'Isbn',
  options: { type: oneOf('auto', 10, 13, '10', '13').or('auto'), separator: oneOf('', '-', ' ') },
  main: 'type',
  messages: { isbnInvalid: en.isbn, isbnNoIsbn: en.isbn },
  create: ({ type, separator }) => ({
    normalize: toAsciiDigits,
    test(value) {
      const given = toCodeText(value)
      if (given === undefined) return 'isbnInvalid'
      const text = toAsciiDigits(given).toUpperCase()
      if (text.length > 100) return 'isbnNoIsbn'
      const compact = text.replace(/[- ]/g, '')
      const addsUp = /^\d{9}[\dX]$/.test(compact) ? modulo11(compact) : /^97[89]\d{10}$/.test(compact) && gs1(compact)
      const hasForm =
        (type === 'auto' || compact.length === Number(type)) &&
        (separator === undefined || isSeparatedBy(separator, text, compact))
      return addsUp && hasForm ? undefined : 'isbnNoIsbn'
    },
  }),
})
