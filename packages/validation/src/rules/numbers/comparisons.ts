import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { checkAnyGiven, type RejectOption } from '../../options/checks.ts'
import { flag } from '../../options/option.ts'
import { type Bounds, type BoundsCode, createBoundsCheck, listBoundsConstraints } from '../shared/bounds.ts'
import { compare, isNumeric, type Numeric, numeric } from './decimal.ts'

/** A value out of range gets the code `outside`, or by default the code of the bound that it violates. */
function createRangeTest<const Code extends string>(
  bounds: Bounds<Numeric>,
  rejectOption: RejectOption,
  notNumeric: Code,
  outside?: Code,
) {
  const { min, max } = bounds
  if (min !== undefined && max !== undefined && compare(min, max) > 0) rejectOption('min', 'must not be above "max"')
  const checkBounds = createBoundsCheck(bounds, compare)
  return {
    ruleForDates: 'dateComparison',
    constraints: listBoundsConstraints(bounds),
    test(value: unknown): Code | undefined {
      if (!isNumeric(value)) return notNumeric
      const code = checkBounds(value)
      return code && (outside ?? (code as Code))
    },
  }
}

/** A number from `min` to `max`. */
export const between = defineRule({
  name: 'Between',
  options: { min: numeric.required(), max: numeric.required(), inclusive: flag.or(true) },
  positional: ['min', 'max', 'inclusive'],
  messages: { valueNotNumeric: en.number, notBetween: en.between, notBetweenStrict: en.strictlyBetween },
  create: ({ min, max, inclusive }, rejectOption) =>
    createRangeTest(
      { min, max, inclusiveMin: inclusive, inclusiveMax: inclusive },
      rejectOption,
      'valueNotNumeric',
      inclusive ? 'notBetween' : 'notBetweenStrict',
    ),
})

/** A number above `min`. */
export const greaterThan = defineRule({
  name: 'GreaterThan',
  options: { min: numeric.required(), inclusive: flag.or(false) },
  main: 'min',
  positional: ['min', 'inclusive'],
  messages: { notGreaterThan: en.above, notGreaterThanInclusive: en.atLeast },
  create({ min, inclusive }, rejectOption) {
    const code = inclusive ? 'notGreaterThanInclusive' : 'notGreaterThan'
    return createRangeTest({ min, inclusiveMin: inclusive }, rejectOption, code, code)
  },
})

/** A number below `max`. */
export const lessThan = defineRule({
  name: 'LessThan',
  options: { max: numeric.required(), inclusive: flag.or(false) },
  main: 'max',
  positional: ['max', 'inclusive'],
  messages: { notLessThan: en.below, notLessThanInclusive: en.atMost },
  create({ max, inclusive }, rejectOption) {
    const code = inclusive ? 'notLessThanInclusive' : 'notLessThan'
    return createRangeTest({ max, inclusiveMax: inclusive }, rejectOption, code, code)
  },
})

/** A number within `min`, `max` or both. */
export const numberComparison = defineRule({
  name: 'NumberComparison',
  options: { min: numeric, max: numeric, inclusiveMin: flag.or(true), inclusiveMax: flag.or(true) },
  messages: {
    notNumeric: en.number,
    notGreater: en.above,
    notGreaterInclusive: en.atLeast,
    notLess: en.below,
    notLessInclusive: en.atMost,
  },
  create(bounds, rejectOption) {
    checkAnyGiven(rejectOption, { min: bounds.min, max: bounds.max })
    return createRangeTest<BoundsCode | 'notNumeric'>(bounds, rejectOption, 'notNumeric')
  },
})
