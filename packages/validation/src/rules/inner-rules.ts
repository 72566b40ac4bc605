import { Option } from '../core/option.ts'
import type { RuleLike } from '../core/rule.ts'
import { isStandardSchema } from '../core/standard.ts'
import type { AnyAsync } from '../core/validator.ts'
import { isPlainObject, listOf } from '../core/values.ts'
import type { RuleSpec } from '../registry.ts'

export type InnerRules = RuleLike | RuleSpec | readonly (RuleLike | RuleSpec)[]
export type InnerAsync<Inner> = AnyAsync<Inner extends readonly (infer Each)[] ? Each : Inner>

/** The option of a rule that wraps others. */
export const innerRules = new Option<InnerRules>('a rule or { name, options }, or a list of those', (value) =>
  listOf(value).every((entry) => isStandardSchema(entry) || isPlainObject(entry)),
)
