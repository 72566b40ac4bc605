import { adoptThenable, andThen, toArray } from '@pagewright/core'
import { defineRule, type FactoryOptions } from '../../define/define-rule.ts'
import { func } from '../../options/option.ts'
import type { Rule } from '../../validator/rule.ts'
import { isAsyncFunction } from '../../values/async.ts'
import { type ChainBuilder, type InnerAsync, type InnerRules, innerRules } from '../shared/inner-rules.ts'
import type { AsyncBy } from '../shared/service.ts'

// biome-ignore lint/suspicious/noExplicitAny: the context is the raw input, whose shape only the caller knows
type Condition<Returned = unknown> = (context: any) => Returned

/** Creates the `conditional` factory, which registry/built-in.ts exports. */
export function defineConditional(chainFrom: ChainBuilder) {
  const factory = defineRule({
    name: 'Conditional',
    options: { rule: func<Condition>('a function of the context').required(), validators: innerRules.required() },
    innerRulesOption: 'validators',
    messages: {},
    create({ rule, validators }) {
      const { check, isAsync, countAsyncChecks } = chainFrom(toArray(validators)).parts
      return {
        isAsync: isAsync || isAsyncFunction(rule),
        countAsyncChecks: (value) => countAsyncChecks?.(value) || 1,
        runsOnBlank: true,
        test: (value, context, source, run) =>
          andThen(adoptThenable(rule(context ?? {})), (applies) =>
            applies ? check(value, context, source, run) : undefined,
          ),
      }
    },
  })

  return factory as unknown as <Inner extends InnerRules, Returned>(
    options: Omit<FactoryOptions<typeof factory>, 'rule' | 'validators'> & {
      rule: Condition<Returned>
      validators: Inner
    },
  ) => Rule<[AsyncBy<Returned>] extends [true] ? true : InnerAsync<Inner>>
}
