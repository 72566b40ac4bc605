import type { RuleConstraint } from '../../validator/json-schema.ts'

export interface Bounds<T> {
  readonly min?: T | undefined
  readonly max?: T | undefined
  readonly inclusiveMin?: boolean
  readonly inclusiveMax?: boolean
}

export type BoundsCode = 'notGreater' | 'notGreaterInclusive' | 'notLess' | 'notLessInclusive'

/** Creates a function that returns the code of the bound that a value violates, or `undefined`. */
export function createBoundsCheck<T>(
  { min, max, inclusiveMin, inclusiveMax }: Bounds<T>,
  compare: (a: T, b: T) => number,
) {
  return (value: T): BoundsCode | undefined => {
    const low = min === undefined ? 1 : compare(value, min)
    if (inclusiveMin ? low < 0 : low <= 0) return inclusiveMin ? 'notGreaterInclusive' : 'notGreater'
    const high = max === undefined ? -1 : compare(value, max)
    if (inclusiveMax ? high > 0 : high >= 0) return inclusiveMax ? 'notLessInclusive' : 'notLess'
    return undefined
  }
}

export function listBoundsConstraints({ min, max, inclusiveMin, inclusiveMax }: Bounds<unknown>): RuleConstraint[] {
  return [
    { is: inclusiveMin ? 'minimum' : 'exclusiveMinimum', value: min === undefined ? undefined : Number(min) },
    { is: inclusiveMax ? 'maximum' : 'exclusiveMaximum', value: max === undefined ? undefined : Number(max) },
  ]
}
