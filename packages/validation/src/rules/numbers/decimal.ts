import { isNumeric, NUMERIC } from '@pagewright/forms/internal'
import { Option } from '../../options/option.ts'

export { isNumeric }

export type Numeric = number | string | bigint

export const numeric = new Option<Numeric>('a number', isNumeric)

/** Scales decimals by one power of ten until all are integers, so that arithmetic on them is exact. */
export function scaleToIntegers<Values extends Numeric[]>(...values: Values): { [K in keyof Values]: bigint } {
  const decimals = values.map((value) => {
    const [, sign, whole, fraction = '', exponent = 0] = NUMERIC.exec(String(value)) as RegExpExecArray
    return { digits: BigInt(`${sign}${whole}${fraction}`), exponent: Number(exponent) - fraction.length }
  })
  const lowest = Math.min(...decimals.map(({ exponent }) => exponent))
  return decimals.map(({ digits, exponent }) => digits * 10n ** BigInt(exponent - lowest)) as {
    [K in keyof Values]: bigint
  }
}

/** Compares as a sort function does. It is exact even when both values round to the same double. */
export function compare(a: Numeric, b: Numeric): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b
  const [x, y] = scaleToIntegers(a, b)
  return x < y ? -1 : x > y ? 1 : 0
}
