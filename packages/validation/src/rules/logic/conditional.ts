import { defineRule, type OptionsOf } from '../../core/define-rule.ts'
import { func } from '../../core/option.ts'
import type { Rule } from '../../core/rule.ts'
import { adopt, andThen, isAsyncFunction, listOf } from '../../core/values.ts'
import { chainFrom } from '../../registry.ts'
import { type InnerAsync, type InnerRules, innerRules } from '../inner-rules.ts'
import type { AsyncBy } from '../service.ts'

// biome-ignore lint/suspicious/noExplicitAny: the context is the raw input, whose shape only the caller knows
type Condition<Returned = unknown> = (context: any) => Returned

const factory = defineRule({
  name: 'Conditional',
  options: { rule: func<Condition>('a function of the context').required(), validators: innerRules.required() },
  messages: {},
  create({ rule, validators }) {
    const { check, isAsync, countWaits } = chainFrom(listOf(validators)).parts
    return {
      isAsync: isAsync || isAsyncFunction(rule),
      countWaits: (value) => countWaits?.(value) || 1,
      runsOnBlank: true,
      test: (value, context, source) =>
        andThen(adopt(rule(context ?? {})), (applies) => (applies ? check(value, context, source) : undefined)),
    }
  },
})

/** Runs `validators` when `rule(context)` holds, even on an optional field that is left blank. Their codes are its codes. */
export const conditional = factory as unknown as <Inner extends InnerRules, Returned>(
  options: Omit<OptionsOf<typeof factory>, 'rule' | 'validators'> & { rule: Condition<Returned>; validators: Inner },
) => Rule<[AsyncBy<Returned>] extends [true] ? true : InnerAsync<Inner>>
