import { isPlainObject, toArray } from '@pagewright/core'
import { Option } from '../../options/option.ts'
import type { AttachOptions, Chain } from '../../validator/chain.ts'
import { isRuleLike, type RuleLike } from '../../validator/rule.ts'
import type { AnyAsync } from '../../validator/validator.ts'

/** What a factory takes: an object of options, its main option, or a list of its positional ones. */
export type FactoryArgument = object | string | number | boolean

/** The rules of a chain. The keys of an object are only labels. */
export type ChainSpec = readonly (RuleSpec | RuleLike)[] | Readonly<Record<string, RuleSpec | RuleLike>>

/** A rule of a chain, as data. */
export interface RuleSpec extends AttachOptions {
  name: string
  options?: object | undefined
  /** Laminas's names for `breakOnFailure`. */
  breakChainOnFailure?: boolean | undefined
  break_chain_on_failure?: boolean | undefined
}

/**
 * Builds a chain from rules and their names. The registry imports every rule, so a rule that contains others cannot
 * import the registry, and is given this function instead.
 */
export type ChainBuilder = (specs: readonly (RuleSpec | RuleLike)[]) => Chain

export type InnerRules = RuleLike | RuleSpec | readonly (RuleLike | RuleSpec)[]
export type InnerAsync<Inner> = AnyAsync<Inner extends readonly (infer Each)[] ? Each : Inner>

/** The option of a rule that wraps others. */
export const innerRules = new Option<InnerRules>('a rule or { name, options }, or a list of those', (value) =>
  toArray(value).every((entry) => isRuleLike(entry) || isPlainObject(entry)),
)
