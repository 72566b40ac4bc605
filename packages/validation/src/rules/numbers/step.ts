import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { compare, isNumeric, type Numeric, numeric, scaleToIntegers } from './decimal.ts'

/** A whole number of steps away from `baseValue`, in exact decimal arithmetic. */
export const step = defineRule({
  name: 'Step',
  options: { baseValue: numeric.or(0), step: numeric.or(1) },
  messages: { typeInvalid: en.number, stepInvalid: en.step },
  create({ baseValue, step }, rejectOption) {
    if (compare(step, 0) <= 0) rejectOption('step', 'must be above 0')
    function isOnStep(value: Numeric): boolean {
      const [position, base, size] = scaleToIntegers(value, baseValue, step)
      return (position - base) % size === 0n
    }
    return {
      ruleForDates: 'dateStep',
      constraints: isOnStep(0) ? [{ is: 'multipleOf', value: Number(step) }] : [],
      test: (value) => (isNumeric(value) ? (isOnStep(value) ? undefined : 'stepInvalid') : 'typeInvalid'),
    }
  },
})
