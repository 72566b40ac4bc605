import { type AttachOptions, Chain } from './chain.ts'
import type { Definition } from './core/define-rule.ts'
import { lazy } from './core/lazy.ts'
import { type Rule, type RuleLike, ruleOf } from './core/rule.ts'
import { isStandardSchema } from './core/standard.ts'
import { andThen, isPlainObject, listOf, type MaybePromise } from './core/values.ts'
import { DuplicateValidatorError, expectSync, shown, UnknownValidatorError, UsageError } from './errors.ts'
import * as rules from './rules/index.ts'

/** A rule of a chain, as data. */
export interface RuleSpec extends AttachOptions {
  name: string
  options?: object | undefined
  /** Laminas's name for `breakOnFailure`. */
  breakChainOnFailure?: boolean | undefined
}

type Entry = RuleLike | ((options: never) => RuleLike)

export interface ServiceLocator {
  has(name: string): boolean
  get(name: string): unknown
}

/** Case and namespaces do not count: `Laminas\Validator\File\Size`, `File\Size` and `fileSize` are one name. */
function keyOf(name: string): string {
  return String(name)
    .replace(/^\\?(Laminas|Zend)\\(I18n\\)?Validator\\/, '')
    .replace(/[\\/]/g, '')
    .toLowerCase()
}

// Lazy, because Explode and Conditional look names up and so import this module in turn.
const builtIn = lazy(() => {
  const entries = new Map<string, Entry>([
    ['int', rules.isInt],
    ['float', rules.isFloat],
    ['ccnum', rules.creditCard],
  ])
  for (const [exported, factory] of Object.entries(rules)) {
    const { name } = (factory as unknown as { definition: Definition }).definition
    for (const alias of [exported, name, name.replace(/^File\\/, '')]) entries.set(keyOf(alias), factory as Entry)
  }
  return entries
})

/** The built-in validators and an app's own, by name. */
export class Registry {
  readonly #own = new Map<string, Entry>()
  readonly #container: () => ServiceLocator | undefined

  /** @internal */
  constructor(container: () => ServiceLocator | undefined = () => undefined) {
    this.#container = container
  }

  /** Names a factory, such as one from `defineValidator`, or a finished rule. It may replace a built-in one. */
  register(name: string, validator: Entry): this {
    if (typeof name !== 'string' || name === '' || !isEntry(validator)) {
      throw new UsageError(
        'register()',
        `takes a name and a factory or rule, not ${shown(name)} and ${shown(validator)}`,
      )
    }
    if (this.#own.has(keyOf(name))) throw new DuplicateValidatorError(name)
    this.#own.set(keyOf(name), validator)
    return this
  }

  has(name: string): boolean {
    return this.#find(name) !== undefined
  }

  /** Makes the rule of this name. A name that is not registered is looked for in the app's container. */
  create(name: string, options?: object): Rule {
    const entry = this.#find(name)
    if (entry === undefined) throw new UnknownValidatorError(name)
    if (!isStandardSchema(entry)) {
      const factory = `The factory of "${name}"`
      return ruleOf(expectSync(entry(this.#withInnerRules(entry, options) as never), factory), factory)
    }
    if (options && Object.keys(options).length > 0)
      throw new UsageError(`"${name}"`, 'is a finished rule and takes no options. Register a factory')
    return ruleOf(entry, name)
  }

  /** Whether `value` passes the rule of this name. */
  is(value: unknown, name: string, options?: object): MaybePromise<boolean> {
    return andThen(this.create(name, options).validate(value), (result) => result.valid)
  }

  /** Builds a chain from data. Finished rules may stand among the entries. */
  chainFrom(specs: readonly (RuleSpec | RuleLike)[]): Chain {
    if (!Array.isArray(specs))
      throw new UsageError('chainFrom()', `takes a list of { name, options }, not ${shown(specs)}`)
    const made = new Chain()
    for (const spec of specs) {
      if (isStandardSchema(spec)) made.attach(spec)
      else if (typeof spec?.name !== 'string' || typeof spec === 'function')
        throw new UsageError('chainFrom()', `takes rules and { name, options }, not ${shown(spec)}`)
      else {
        const { name, options, breakChainOnFailure, ...placement } = spec as RuleSpec
        made.attach(this.create(name, options), { breakOnFailure: breakChainOnFailure, ...placement })
      }
    }
    return made
  }

  #find(name: string): Entry | undefined {
    const entry = this.#own.get(keyOf(name)) ?? builtIn().get(keyOf(name))
    if (entry) return entry
    const container = this.#container()
    const service = container?.has(name) ? container.get(name) : undefined
    // Nobody will wait for an async service, and its failure must not end the process.
    if (service instanceof Promise) service.catch(() => {})
    return isEntry(service) ? service : undefined
  }

  /** On their own, Explode and Conditional know only the built-in names. */
  #withInnerRules(factory: Entry, options: object | undefined): object | undefined {
    const key = factory === rules.explode ? 'validator' : factory === rules.conditional ? 'validators' : undefined
    if (key === undefined || !isPlainObject(options) || !options[key]) return options
    return { ...options, [key]: this.chainFrom(listOf(options[key] as RuleSpec)) }
  }
}

function isEntry(value: unknown): value is Entry {
  return typeof value === 'function' || isStandardSchema(value)
}

/** Makes a built-in rule by its name: `createValidator('StringLength', { min: 6 })`. */
export function createValidator(name: string, options?: object): Rule {
  return new Registry().create(name, options)
}

/** Whether `value` passes a built-in rule: `is('a@example.com', 'EmailAddress')`. A promise if the rule is async. */
export function is(value: unknown, name: string, options?: object): MaybePromise<boolean> {
  return new Registry().is(value, name, options)
}

/** Builds a chain of built-in rules from `[{ name, options, breakOnFailure, priority }]`. */
export function chainFrom(specs: readonly (RuleSpec | RuleLike)[]): Chain {
  return new Registry().chainFrom(specs)
}
