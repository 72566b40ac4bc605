import { findNumerals, type Numerals } from './numerals.ts'

/** What stands before and after the digits, such as a sign and a currency symbol. */
export interface Affixes {
  readonly prefix: string
  readonly suffix: string
}

/** How one `Intl.NumberFormat` writes its numbers. */
export interface NumberPattern {
  readonly numerals: Numerals
  readonly positive: Affixes
  readonly negative: Affixes
  /** 100 for percentages, and otherwise 1. */
  readonly factor: number
  readonly minFractionDigits: number
  readonly maxFractionDigits: number
  readonly decimalSeparator: string
  readonly groupSeparator: string
  /** The smallest number with a separator: 1000 in English, and 10000 in Spanish. */
  readonly groupsFrom: number
  readonly lastGroupSize: number
  /** The size of the other groups, which is 2 in India. */
  readonly groupSize: number
}

/** A double has no more digits than this for certain. */
const MAX_DIGITS = 15

/** The values that a pattern can express, of each option that it does not learn. `undefined` means not set. */
const SUPPORTED: Record<string, readonly unknown[]> = {
  // The names of units and currencies have plural forms.
  style: ['decimal', 'currency', 'percent'],
  currencyDisplay: [undefined, 'symbol', 'narrowSymbol', 'code'],
  notation: ['standard'],
  signDisplay: ['auto', 'always', 'never', 'negative'],
  minimumIntegerDigits: [1],
  maximumSignificantDigits: [undefined],
  roundingMode: ['halfExpand'],
  roundingIncrement: [1],
  roundingPriority: ['auto'],
  trailingZeroDisplay: ['auto'],
}

/** Reads the pattern from what `format` prints. Returns `undefined` if its options need more than a pattern. */
export function learnNumberPattern(format: Intl.NumberFormat): NumberPattern | undefined {
  const options = format.resolvedOptions()
  if (!Object.entries(SUPPORTED).every(([name, values]) => values.includes(Reflect.get(options, name))))
    return undefined
  const { minimumFractionDigits = 0, maximumFractionDigits = 0 } = options
  const numerals = findNumerals(options.numberingSystem)
  if (numerals === undefined || maximumFractionDigits > MAX_DIGITS) return undefined

  const factor = options.style === 'percent' ? 100 : 1
  const list = (type: string, value: number) =>
    format.formatToParts(value / factor).flatMap((part) => (part.type === type ? [part.value] : []))
  const sizes = list('integer', 1e12).map((group) => [...group].length)
  return {
    numerals,
    positive: readAffixes(format.formatToParts(1)),
    negative: readAffixes(format.formatToParts(-1)),
    factor,
    minFractionDigits: minimumFractionDigits,
    maxFractionDigits: maximumFractionDigits,
    decimalSeparator: list('decimal', 1.5)[0] ?? '',
    groupSeparator: list('group', 1e12)[0] ?? '',
    groupsFrom: [1e2, 1e3, 1e4, 1e5, 1e6].find((value) => list('group', value).length > 0) ?? Number.POSITIVE_INFINITY,
    lastGroupSize: sizes.at(-1) ?? 3,
    groupSize: sizes.at(-2) ?? 3,
  }
}

function readAffixes(parts: readonly Intl.NumberFormatPart[]): Affixes {
  const isDigits = ({ type }: Intl.NumberFormatPart) => type === 'integer' || type === 'fraction'
  const join = (some: readonly Intl.NumberFormatPart[]) => some.map(({ value }) => value).join('')
  return {
    prefix: join(parts.slice(0, parts.findIndex(isDigits))),
    suffix: join(parts.slice(parts.findLastIndex(isDigits) + 1)),
  }
}
