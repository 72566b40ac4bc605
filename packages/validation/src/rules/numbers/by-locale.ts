import { createLocalNumbers } from '@pagewright/forms/internal'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, locale, parseLocale } from '../../options/option.ts'

/** An integer, or its text in the notation of `locale`. `strict` refuses text. Also named `Int`. */
export const isInt = defineRule({
  name: 'IsInt',
  options: { locale: locale.or('en'), strict: flag.or(false) },
  main: 'locale',
  messages: { intInvalid: en.integer, notInt: en.integer, notIntStrict: en.integer },
  create({ locale, strict }) {
    const tag = String(parseLocale(locale))
    const { toPlain } = createLocalNumbers(tag)
    return {
      locale: tag,
      test(value, _context, { isDecimal }) {
        if (typeof value === 'bigint') return undefined
        if (typeof value === 'number') return Number.isInteger(value) ? undefined : 'notInt'
        if (typeof value !== 'string') return 'intInvalid'
        if (strict) return 'notIntStrict'
        const plain = isDecimal ? value : toPlain(value)
        return plain && /^[+-]?\d*(\.0+)?$/.test(plain) ? undefined : 'notInt'
      },
    }
  },
})

/** A finite number, or its text in the notation of `locale`. Also named `Float`. */
export const isFloat = defineRule({
  name: 'IsFloat',
  options: { locale: locale.or('en') },
  main: 'locale',
  messages: { floatInvalid: en.number, notFloat: en.number },
  create({ locale }) {
    const tag = String(parseLocale(locale))
    const { toPlain } = createLocalNumbers(tag)
    return {
      locale: tag,
      test(value, _context, { isDecimal }) {
        if (typeof value === 'string') return isDecimal || toPlain(value) ? undefined : 'notFloat'
        if (typeof value === 'number') return Number.isFinite(value) ? undefined : 'notFloat'
        return typeof value === 'bigint' ? undefined : 'floatInvalid'
      },
    }
  },
})
