import { isDeepStrictEqual } from 'node:util'
import { isObject } from '@pagewright/core'
import { compare, isNumeric } from '../numbers/decimal.ts'

/** The same type and content. */
export function isStrictlyEqual(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return a === b
  try {
    return isDeepStrictEqual(a, b)
  } catch {
    // Nested too deep to compare.
    return false
  }
}

/**
 * Also treats a number as equal to its text, and a boolean as equal to `1` or `0`. Two strings must still be identical.
 */
export function isLooselyEqual(a: unknown, b: unknown): boolean {
  if (typeof a === typeof b) return isStrictlyEqual(a, b)
  const [x, y] = [a, b].map((value) => (typeof value === 'boolean' ? Number(value) : value))
  return isNumeric(x) && isNumeric(y) && compare(x, y) === 0
}
