import { cacheByName } from './cache.ts'

const NOT_ASCII = /\P{ASCII}/u
const DIGIT = /\p{Nd}/u
const OTHER_DIGITS = /(?![0-9])\p{Nd}/gu
/** The full-width forms of ASCII, which keyboards for Chinese, Japanese and Korean type along with their digits. */
const FULL_WIDTH = /[\uff01-\uff5e]/g
const FULL_WIDTH_OFFSET = 0xfee0

/** Unicode has each script's digits as a run from 0 to 9. Some runs follow one another directly, hence the `% 10`. */
function findDigitValue(digit: string): string {
  const code = digit.codePointAt(0) as number
  let zero = code
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--
  return String((code - zero) % 10)
}

const findDigit = cacheByName(findDigitValue)

/** Writes digits of any script as 0 to 9, and full-width signs and letters as ASCII: `٤٢` and `４２` become `42`. */
export function toAsciiDigits(text: string): string {
  if (!NOT_ASCII.test(text)) return text
  return text
    .replace(FULL_WIDTH, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET))
    .replace(OTHER_DIGITS, (digit) => findDigit(digit))
    .replaceAll('\u3000', ' ')
    .replaceAll('\u2212', '-')
}

const SCRIPTS_WITHOUT_DIGITS = new Set([undefined, 'Latn', 'Cyrl', 'Grek', 'Hebr', 'Armn', 'Geor'])

/** Whether people in this locale may type other digits than 0 to 9, which `<input type="number">` would drop. */
export const hasOwnDigits = cacheByName((name) => {
  try {
    const { script, numberingSystem = 'latn' } = new Intl.Locale(name.replaceAll('_', '-')).maximize()
    return !SCRIPTS_WITHOUT_DIGITS.has(script) || numberingSystem !== 'latn'
  } catch {
    return false
  }
})
