import type { ServiceLocator } from '@pagewright/core'
import { andThen, isPlainObject, isStandardSchema, type MaybePromise, toArray } from '@pagewright/core'
import type { Definition } from '../define/define-rule.ts'
import { DuplicateValidatorError, expectSync, shown, UnknownValidatorError, UsageError } from '../errors.ts'
import type { RuleSpec } from '../rules/shared/inner-rules.ts'
import { Chain } from '../validator/chain.ts'
import { type Rule, type RuleLike, ruleOf } from '../validator/rule.ts'

export type Entry = RuleLike | ((options: never) => RuleLike)

/** Case and namespaces do not count: `Laminas\Validator\File\Size`, `File\Size` and `fileSize` are one name. */
export function keyOf(name: string): string {
  return String(name)
    .replace(/^\\?(Laminas|Zend)\\(I18n\\)?Validator\\/, '')
    .replace(/[\\/]/g, '')
    .toLowerCase()
}

/** The built-in validators and an app's own, by name. */
export class Registry {
  readonly #builtIn: ReadonlyMap<string, Entry>
  readonly #own = new Map<string, Entry>()
  readonly #container: () => ServiceLocator | undefined

  /** @internal */
  constructor(builtIn: ReadonlyMap<string, Entry>, container: () => ServiceLocator | undefined) {
    this.#builtIn = builtIn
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
    const entry = this.#own.get(keyOf(name)) ?? this.#builtIn.get(keyOf(name))
    if (entry) return entry
    const container = this.#container()
    const service = container?.has?.(name) ? container.get(name) : undefined
    // Nobody will wait for an async service, and its failure must not end the process.
    if (service instanceof Promise) service.catch(() => {})
    return isEntry(service) ? service : undefined
  }

  /** On their own, Explode and Conditional know only the built-in names. */
  #withInnerRules(factory: Entry, options: object | undefined): object | undefined {
    const key = (factory as { definition?: Definition }).definition?.innerRulesOption
    if (key === undefined || !isPlainObject(options) || !options[key]) return options
    return { ...options, [key]: this.chainFrom(toArray(options[key] as RuleSpec)) }
  }
}

function isEntry(value: unknown): value is Entry {
  return typeof value === 'function' || isStandardSchema(value)
}
