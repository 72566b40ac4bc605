import { getLanguage } from '@pagewright/core'
import { cacheByName } from './cache.ts'
import { toAsciiDigits } from './digits.ts'

/** Reads and writes numbers as people do in one locale. */
export interface LocalNumbers {
  readonly hasDecimalPoint: boolean
  /** Returns the number as JavaScript writes it, or `undefined` if the text is not one in this locale. */
  toPlain(text: string): string | undefined
  /** Writes a JavaScript number in this locale, without group separators. */
  toLocal(plain: string): string
}

const MAX_LENGTH = 1000

/** Keyboards have no thin space, curly apostrophe or true minus, and direction marks are invisible. */
function toKeyboardCharacters(text: string): string {
  return text
    .replace(/[\u00a0\u202f\u2009]/g, ' ')
    .replaceAll('’', "'")
    .replaceAll('−', '-')
    .replace(/[\u200e\u200f\u061c]/g, '')
}

/** Learns the locale's separators and group sizes from what `Intl` prints for it. */
export function createLocalNumbers(locale: string): LocalNumbers {
  const format = new Intl.NumberFormat([locale, 'en'], { useGrouping: true })
  const parts = format.formatToParts(1234567890.5)
  const symbol = (type: string) => toKeyboardCharacters(parts.find((part) => part.type === type)?.value ?? '')
  const sizes = parts.filter((part) => part.type === 'integer').map((part) => Array.from(part.value).length)

  // Arabic keyboards type Arabic separators, also in the locales for which Intl prints 0 to 9.
  const isArabic = getLanguage(locale) === 'ar'

  // Where a locale has digits of its own, people who type 0 to 9 also type the ASCII separators.
  const group = `[${symbol('group')}${symbol('group') === '٬' ? ',' : isArabic ? '٬' : ''}]`
  const decimal = `[${symbol('decimal')}${symbol('decimal') === '٫' ? '.' : isArabic ? '٫' : ''}]`
  const [inner, last] = sizes.slice(-2)
  const grouped = `\\d{1,${inner}}(?:${group}\\d{${inner}})*${group}\\d{${last}}`
  const expression = new RegExp(`^([+-]?)(?=${decimal}?\\d)(${grouped}|\\d*)(?:${decimal}(\\d+))?(e[+-]?\\d+)?$`, 'i')

  return {
    hasDecimalPoint: symbol('decimal') === '.',
    toPlain(text) {
      if (text.length > MAX_LENGTH) return undefined
      const typed = toAsciiDigits(toKeyboardCharacters(text))
      const [match, sign, whole = '', fraction, exponent = ''] = expression.exec(typed) ?? []
      return match && `${sign}${whole.replace(/\D/g, '')}${fraction ? `.${fraction}` : ''}${exponent}`
    },
    toLocal: (plain) => plain.replace('.', symbol('decimal')),
  }
}

/** Returns `undefined` for a name that is no locale. A locale that `Intl` has no data for is English. */
export const findLocalNumbers = cacheByName((name) => {
  try {
    return createLocalNumbers(name.replaceAll('_', '-'))
  } catch {
    return undefined
  }
})
