import { lazy, require } from '@pagewright/core'
import { toAsciiDigits } from '@pagewright/forms/internal'
import type { countrySpecs } from 'ibantools'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, Option, parseLocale } from '../../options/option.ts'

/** Every ISO 3166 country, with its IBAN format if it has one. */
const countries = lazy(() => new Map(Object.entries(require('ibantools').countrySpecs as typeof countrySpecs)))

/** Converts only ASCII letters, because `ß` would become `SS` and pass as valid. */
function upperCase(text: string): string {
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase())
}

/** ISO 7064: with the first four characters moved to the end and letters as 10 to 35, the remainder by 97 is 1. */
function hasValidCheckDigits(iban: string): boolean {
  let remainder = 0
  for (const character of iban.slice(4) + iban.slice(0, 4)) {
    const value = Number.parseInt(character, 36)
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97
  }
  return remainder === 1 && !/^..(?:00|01|99)/.test(iban)
}

/** The country of a code such as `AT`, or of a locale such as `de_AT`. */
function findCountry(name: string): string {
  return (name.length > 2 && parseLocale(name)?.region) || name.toUpperCase()
}

/** An IBAN in either case, with or without spaces. */
export const iban = defineRule({
  name: 'Iban',
  options: {
    countryCode: new Option<string | false>(
      'the code of a country that has IBANs, a locale such as "de-AT", or false',
      (value) =>
        value === false || (typeof value === 'string' && countries().get(findCountry(value))?.chars !== undefined),
    ),
    sepaOnly: flag.or(false),
    allowNonSepa: flag.or(true),
  },
  main: 'countryCode',
  aliases: { country_code: 'countryCode', locale: 'countryCode' },
  messages: {
    ibanFalseFormat: en.iban,
    ibanNotSupported: en.country,
    ibanSepaNotSupported: en.sepa,
    ibanCheckFailed: en.typo,
  },
  create({ countryCode, sepaOnly, allowNonSepa }) {
    const known = countries()
    const country = countryCode && findCountry(countryCode)
    return {
      normalize: toAsciiDigits,
      test(value) {
        if (typeof value !== 'string' || value.length > 100) return 'ibanFalseFormat'
        const compact = upperCase(toAsciiDigits(value).replace(/[ \u00a0\u202f]/g, ''))
        const code = country || compact.slice(0, 2)
        const { chars, bban_regexp: format, SEPA } = known.get(code) ?? {}
        if (!format) return 'ibanNotSupported'
        if ((sepaOnly || !allowNonSepa) && !SEPA) return 'ibanSepaNotSupported'
        const isWellFormed = compact.length === chars && compact.startsWith(code) && /^..\d\d[A-Z\d]+$/.test(compact)
        if (!isWellFormed || !new RegExp(format).test(compact.slice(4))) return 'ibanFalseFormat'
        return hasValidCheckDigits(compact) ? undefined : 'ibanCheckFailed'
      },
    }
  },
})

/** A BIC (ISO 9362) in either case, of a country that exists. */
export const businessIdentifierCode = defineRule({
  name: 'BusinessIdentifierCode',
  messages: { valueNotString: en.bic, valueNotBic: en.bic, valueNotCountry: en.country },
  create() {
    const known = countries()
    return {
      normalize: toAsciiDigits,
      test(value) {
        if (typeof value !== 'string') return 'valueNotString'
        const code = toAsciiDigits(value)
        if (!/^[a-z\d]{4}[a-z]{2}[a-z\d]{2}(?:[a-z\d]{3})?$/i.test(code)) return 'valueNotBic'
        return known.has(code.slice(4, 6).toUpperCase()) ? undefined : 'valueNotCountry'
      },
    }
  },
})
