import { parseLocale } from '../../options/option.ts'

export interface LocalNumber {
  readonly fraction: string
  readonly hasExponent: boolean
}

const MAX_LENGTH = 1000

/** Replaces the symbols that `Intl` prints with those that people type, and removes invisible direction marks. */
function normalizeSymbols(text: string): string {
  return text
    .replace(/[\u00a0\u202f\u2009]/g, ' ')
    .replaceAll('’', "'")
    .replaceAll('−', '-')
    .replace(/[\u200e\u200f\u061c]/g, '')
}

/** Creates a parser for numbers as `locale` writes them. It learns the format from a number that `Intl` prints. */
export function createNumberParser(locale: string): (text: string) => LocalNumber | undefined {
  const format = new Intl.NumberFormat(parseLocale(locale), { useGrouping: true })
  const parts = format.formatToParts(1234567890.5)
  const symbol = (type: string) => normalizeSymbols(parts.find((part) => part.type === type)?.value ?? '')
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
    const match = expression.exec(normalizeSymbols(text).replace(/\p{Nd}/gu, (digit) => digits.get(digit) ?? digit))
    return match ? { fraction: match[1] ?? '', hasExponent: match[2] !== undefined } : undefined
  }
}
