import { localeOf } from '../../options/option.ts'

export interface LocalNumber {
  readonly fraction: string
  readonly hasExponent: boolean
}

const MAX_LENGTH = 1000

/** Keyboards have no thin space, curly apostrophe or true minus, and direction marks are invisible. */
function asTyped(text: string): string {
  return text
    .replace(/[\u00a0\u202f\u2009]/g, ' ')
    .replaceAll('’', "'")
    .replaceAll('−', '-')
    .replace(/[\u200e\u200f\u061c]/g, '')
}

/** Makes a reader of numbers as `locale` writes them, from what `Intl` prints for it. */
export function localNumberReader(locale: string): (text: string) => LocalNumber | undefined {
  const format = new Intl.NumberFormat(localeOf(locale), { useGrouping: true })
  const parts = format.formatToParts(1234567890.5)
  const symbol = (type: string) => asTyped(parts.find((part) => part.type === type)?.value ?? '')
  const sizes = parts.filter((part) => part.type === 'integer').map((part) => Array.from(part.value).length)
  const digits = new Map(Array.from({ length: 10 }, (_, digit) => [format.format(digit), String(digit)]))

  // Where a locale has digits of its own, people who type 0 to 9 also type the ASCII separators.
  const group = `[${symbol('group')}${symbol('group') === '٬' ? ',' : ''}]`
  const decimal = `[${symbol('decimal')}${symbol('decimal') === '٫' ? '.' : ''}]`
  const [inner, last] = sizes.slice(-2)
  const grouped = `\\d{1,${inner}}(?:${group}\\d{${inner}})*${group}\\d{${last}}`
  const expression = new RegExp(`^[+-]?(?=${decimal}?\\d)(?:${grouped}|\\d*)(?:${decimal}(\\d+))?(e[+-]?\\d+)?$`, 'i')

  return (text) => {
    if (text.length > MAX_LENGTH) return undefined
    const match = expression.exec(asTyped(text).replace(/\p{Nd}/gu, (digit) => digits.get(digit) ?? digit))
    return match ? { fraction: match[1] ?? '', hasExponent: match[2] !== undefined } : undefined
  }
}
