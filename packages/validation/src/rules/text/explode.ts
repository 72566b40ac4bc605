import { defineRule, type OptionsOf } from '../../core/define-rule.ts'
import { checkEntries, sum } from '../../core/entries.ts'
import { collect, type Failure } from '../../core/failure.ts'
import { flag, text } from '../../core/option.ts'
import type { Rule } from '../../core/rule.ts'
import { andThen, listOf, scalarText } from '../../core/values.ts'
import { en } from '../../messages/en.ts'
import { chainFrom } from '../../registry.ts'
import { type InnerAsync, type InnerRules, innerRules } from '../inner-rules.ts'

const factory = defineRule({
  name: 'Explode',
  options: {
    validator: innerRules.required(),
    valueDelimiter: text.or(','),
    breakOnFirstFailure: flag.or(false),
    trim: flag.or(false),
  },
  messages: { explodeInvalid: en.text },
  create({ validator, valueDelimiter, breakOnFirstFailure, trim }) {
    const { parts } = chainFrom(listOf(validator))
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

/** Splits a string, or takes a list, and checks each part with `validator`. */
export const explode = factory as unknown as <Inner extends InnerRules>(
  options: Omit<OptionsOf<typeof factory>, 'validator'> & { validator: Inner },
) => Rule<InnerAsync<Inner>>
