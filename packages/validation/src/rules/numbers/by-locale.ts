import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, locale } from '../../options/option.ts'
import { createNumberParser } from './local-number.ts'

/** An integer, or one written as `locale` writes it. With `strict`, strings are refused. Also named `Int`. */
export const isInt = defineRule({
  name: 'IsInt',
  options: { locale: locale.or('en'), strict: flag.or(false) },
  main: 'locale',
  messages: { intInvalid: en.integer, notInt: en.integer, notIntStrict: en.integer },
  create({ locale, strict }) {
    const read = createNumberParser(locale)
    return {
      test(value) {
        if (typeof value === 'bigint') return undefined
        if (typeof value === 'number') return Number.isInteger(value) ? undefined : 'notInt'
        if (typeof value !== 'string') return 'intInvalid'
        if (strict) return 'notIntStrict'
        const number = read(value)
        return number && !number.hasExponent && !/[1-9]/.test(number.fraction) ? undefined : 'notInt'
      },
    }
  },
})

/** A finite number, or one written as `locale` writes it. Also named `Float`. */
export const isFloat = defineRule({
  name: 'IsFloat',
  options: { locale: locale.or('en') },
  main: 'locale',
  messages: { floatInvalid: en.number, notFloat: en.number },
  create({ locale }) {
    const read = createNumberParser(locale)
    return {
      test(value) {
        if (typeof value === 'string') return read(value) ? undefined : 'notFloat'
        if (typeof value === 'number') return Number.isFinite(value) ? undefined : 'notFloat'
        return typeof value === 'bigint' ? undefined : 'floatInvalid'
      },
    }
  },
})
