import { andThen, toArray } from '@pagewright/core'
import { defineRule, type FactoryOptions } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { collectIssues, type RawIssue } from '../../messages/raw-issue.ts'
import { flag, text } from '../../options/option.ts'
import { checkEntries, sum } from '../../validator/entries.ts'
import type { Rule } from '../../validator/rule.ts'
import { toScalarText } from '../../values/text.ts'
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
      const countAsyncChecks = isAsync ? parts.countAsyncChecks : undefined
      const split = (value: unknown): unknown[] | undefined =>
        Array.isArray(value) ? value : toScalarText(value)?.split(valueDelimiter)
      return {
        isAsync,
        countAsyncChecks: countAsyncChecks && ((value) => sum(split(value) ?? [], countAsyncChecks)),
        test(value, context, source, run) {
          const items = split(value)
          if (items === undefined) return 'explodeInvalid'
          const check = (item: unknown, found: RawIssue[], index: number) =>
            andThen(
              parts.check(trim && typeof item === 'string' ? item.trim() : item, context, source, run),
              (issues = []) => {
                // The parts of a string are one input, so only array entries get an index in their path.
                if (items === value) collectIssues(found, issues, index)
                else for (const issue of issues) found.push(issue)
                return !breakOnFirstFailure || found.length === 0
              },
            )
          return andThen(checkEntries(items, { check, countAsyncChecks }), (found) =>
            found.length > 0 ? found : undefined,
          )
        },
      }
    },
  })

  return factory as unknown as <Inner extends InnerRules>(
    options: Omit<FactoryOptions<typeof factory>, 'validator'> & { validator: Inner },
  ) => Rule<InnerAsync<Inner>>
}
