import { andThen, toArray } from '@pagewright/core'
import { defineRule, type OptionsOf } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { collect, type Failure } from '../../messages/raw-issue.ts'
import { flag, text } from '../../options/option.ts'
import { checkEntries, sum } from '../../validator/entries.ts'
import type { Rule } from '../../validator/rule.ts'
import { scalarText } from '../../values/text.ts'
import { type ChainBuilder, type InnerAsync, type InnerRules, innerRules } from '../shared/inner-rules.ts'

/** Creates the `explode` factory, which registry/built-in.ts exports. */
export function defineExplode(chainFrom: ChainBuilder) {
  const factory = defineRule({
    name: 'Explode',
    options: {
      validator: innerRules.required(),
      valueDelimiter: text.or(','),
      breakOnFirstFailure: flag.or(false),
      trim: flag.or(false),
    },
    innerRulesOption: 'validator',
    messages: { explodeInvalid: en.text },
    create({ validator, valueDelimiter, breakOnFirstFailure, trim }) {
      const { parts } = chainFrom(toArray(validator))
      const { isAsync } = parts
      const countWaits = isAsync ? parts.countWaits : undefined
      const split = (value: unknown): unknown[] | undefined =>
        Array.isArray(value) ? value : scalarText(value)?.split(valueDelimiter)
      return {
        isAsync,
        countWaits: countWaits && ((value) => sum(split(value) ?? [], countWaits)),
        test(value, context, source) {
          const items = split(value)
          if (items === undefined) return 'explodeInvalid'
          const check = (item: unknown, found: Failure[], index: number) =>
            andThen(
              parts.check(trim && typeof item === 'string' ? item.trim() : item, context, source),
              (failures = []) => {
                // The parts of a string are one field, so only the entries of a list get a path.
                if (items === value) collect(found, failures, index)
                else for (const failure of failures) found.push(failure)
                return !breakOnFirstFailure || found.length === 0
              },
            )
          return andThen(checkEntries(items, { check, countWaits }), (found) => (found.length > 0 ? found : undefined))
        },
      }
    },
  })

  return factory as unknown as <Inner extends InnerRules>(
    options: Omit<OptionsOf<typeof factory>, 'validator'> & { validator: Inner },
  ) => Rule<InnerAsync<Inner>>
}
