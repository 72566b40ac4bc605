import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag } from '../../options/option.ts'
import { checkAnyGiven, type Refuse } from '../../options/refuse.ts'
import { type Bounds, type BoundsCode, boundsSchema, breachOf } from '../shared/bounds.ts'
import { compare, isNumeric, type Numeric, numeric } from './decimal.ts'

/** Without `outside`, a value out of bounds gets the code of the bound that it breaks. */
function within<const Code extends string>(bounds: Bounds<Numeric>, refuse: Refuse, notNumeric: Code, outside?: Code) {
  const { min, max } = bounds
  if (min !== undefined && max !== undefined && compare(min, max) > 0) refuse('min', 'must not be above "max"')
  const breach = breachOf(bounds, compare)
  return {
    schema: boundsSchema(bounds),
    test(value: unknown): Code | undefined {
      if (!isNumeric(value)) return notNumeric
      const code = breach(value)
      return code && (outside ?? (code as Code))
    },
  }
}

/** A number from `min` to `max`. */
export const between = defineRule({
  name: 'Between',
  options: { min: numeric.required(), max: numeric.required(), inclusive: flag.or(true) },
  messages: { valueNotNumeric: en.number, notBetween: en.between, notBetweenStrict: en.strictlyBetween },
  create: ({ min, max, inclusive }, refuse) =>
    within(
      { min, max, inclusiveMin: inclusive, inclusiveMax: inclusive },
      refuse,
      'valueNotNumeric',
      inclusive ? 'notBetween' : 'notBetweenStrict',
    ),
})

/** A number above `min`. */
export const greaterThan = defineRule({
  name: 'GreaterThan',
  options: { min: numeric.required(), inclusive: flag.or(false) },
  main: 'min',
  messages: { notGreaterThan: en.above, notGreaterThanInclusive: en.atLeast },
  create({ min, inclusive }, refuse) {
    const code = inclusive ? 'notGreaterThanInclusive' : 'notGreaterThan'
    return within({ min, inclusiveMin: inclusive }, refuse, code, code)
  },
})

/** A number below `max`. */
export const lessThan = defineRule({
  name: 'LessThan',
  options: { max: numeric.required(), inclusive: flag.or(false) },
  main: 'max',
  messages: { notLessThan: en.below, notLessThanInclusive: en.atMost },
  create({ max, inclusive }, refuse) {
    const code = inclusive ? 'notLessThanInclusive' : 'notLessThan'
    return within({ max, inclusiveMax: inclusive }, refuse, code, code)
  },
})

/** A number within one bound or two, each inclusive or not. */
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
  create(bounds, refuse) {
    checkAnyGiven(refuse, { min: bounds.min, max: bounds.max })
    return within<BoundsCode | 'notNumeric'>(bounds, refuse, 'notNumeric')
  },
})
