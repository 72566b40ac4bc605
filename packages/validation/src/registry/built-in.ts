// `explode` and `conditional` may name their inner rules, but cannot import the registry, which imports every rule. So they
// are created here, with the function that resolves names.
import { lazy, type MaybePromise, type ServiceLocator } from '@pagewright/core'
import type { Definition } from '../define/define-rule.ts'
import { ccnum } from '../rules/codes/credit-card.ts'
import * as rules from '../rules/index.ts'
import { defineConditional } from '../rules/logic/conditional.ts'
import type { ChainSpec, FactoryArgument } from '../rules/shared/inner-rules.ts'
import { defineExplode } from '../rules/text/explode.ts'
import type { Chain } from '../validator/chain.ts'
import type { Rule } from '../validator/rule.ts'
import { type Entry, normalizeName, Registry } from './registry.ts'

/** Checks each entry of a list, or each part of a delimited string, with `validator`. */
export const explode = defineExplode(chainFrom)

/**
 * Runs `validators` when `rule(context)` is true, even on a blank optional field. The codes are those of `validators`.
 */
export const conditional = defineConditional(chainFrom)

/** The factory of every built-in rule, by its exported name. The registry and the reference are both made from it. */
export const BUILT_IN_RULES: Readonly<Record<string, Entry>> = { ...rules, explode, conditional }

const getBuiltInEntries = lazy(() => {
  const entries = new Map<string, Entry>([
    ['int', rules.isInt],
    ['float', rules.isFloat],
    ['ccnum', ccnum],
  ])
  for (const [exported, factory] of Object.entries(BUILT_IN_RULES)) {
    const { name } = (factory as unknown as { definition: Definition }).definition
    for (const alias of [exported, name, name.replace(/^File\\/, '')]) entries.set(normalizeName(alias), factory)
  }
  return entries
})

/** `getContainer` is called at each lookup, because the app may register its container after this plugin. */
export function createRegistry(getContainer: () => ServiceLocator | undefined = () => undefined): Registry {
  return new Registry(getBuiltInEntries(), getContainer)
}

/** Creates a built-in rule by its name: `createValidator('StringLength', { min: 6 })`. */
export function createValidator(name: string, options?: FactoryArgument): Rule {
  return createRegistry().create(name, options)
}

/** Whether `value` passes a built-in rule: `is('a@example.com', 'EmailAddress')`. A promise if the rule is async. */
export function is(value: unknown, name: string, options?: FactoryArgument): MaybePromise<boolean> {
  return createRegistry().is(value, name, options)
}

/** Builds a chain of built-in rules from `[{ name, options, breakOnFailure, priority }]`. */
export function chainFrom(specs: ChainSpec): Chain {
  return createRegistry().chainFrom(specs)
}
