import { isDeepStrictEqual } from 'node:util'
import { isObject } from '@pagewright/core'
import { compare, isNumeric } from '../numbers/decimal.ts'

/** The same type and content. */
export function isSame(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return a === b
  try {
    return isDeepStrictEqual(a, b)
  } catch {
    // Nested too deep to compare.
    return false
  }
}

/** Also lets a number equal the text of that number, and a boolean `1` or `0`. Two strings must still be the same. */
export function isAlike(a: unknown, b: unknown): boolean {
  if (typeof a === typeof b) return isSame(a, b)
  const [x, y] = [a, b].map((value) => (typeof value === 'boolean' ? Number(value) : value))
  return isNumeric(x) && isNumeric(y) && compare(x, y) === 0
}
