import { andThen, isPlainObject, type MaybePromise, type ServiceLocator, toArray } from '@pagewright/core'
import type { Definition } from '../define/define-rule.ts'
import { DuplicateValidatorError, describeValue, expectSync, UnknownValidatorError, UsageError } from '../errors.ts'
import type { ChainSpec, FactoryArgument, RuleSpec } from '../rules/shared/inner-rules.ts'
import { Chain } from '../validator/chain.ts'
import { isRuleLike, type Rule, type RuleLike, toRule } from '../validator/rule.ts'

export type Entry = RuleLike | ((options: never) => RuleLike)

/** Ignores case and namespaces, so `Laminas\Validator\File\Size`, `File\Size` and `fileSize` are the same name. */
export function normalizeName(name: string): string {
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

  /** Registers a factory, such as one from `defineValidator`, or a finished rule. It may replace a built-in rule. */
  register(name: string, validator: Entry): this {
    if (typeof name !== 'string' || name === '' || !isEntry(validator)) {
      throw new UsageError(
        'register()',
        `takes a name and a factory or rule, not ${describeValue(name)} and ${describeValue(validator)}`,
      )
    }
    if (this.#own.has(normalizeName(name))) throw new DuplicateValidatorError(name)
    this.#own.set(normalizeName(name), validator)
    return this
  }

  has(name: string): boolean {
    return this.#find(name) !== undefined
  }

  /** Creates the rule with this name. A name that is not registered is looked up in the app's container. */
  create(name: string, options?: FactoryArgument): Rule {
    const entry = this.#find(name)
    if (entry === undefined) throw new UnknownValidatorError(name)
    if (!isRuleLike(entry)) {
      const factory = `The factory of "${name}"`
      return toRule(expectSync(entry(this.#withInnerRules(entry, options) as never), factory), factory)
    }
    if (typeof options === 'object' ? Object.keys(options ?? {}).length > 0 : options !== undefined)
      throw new UsageError(`"${name}"`, 'is a finished rule and takes no options. Register a factory')
    return toRule(entry, name)
  }

  /** Whether `value` passes the rule of this name. */
  is(value: unknown, name: string, options?: FactoryArgument): MaybePromise<boolean> {
    return andThen(this.create(name, options).validate(value), (result) => result.valid)
  }

  /** Builds a chain from `{ name, options }` entries, in a list or under labels. They may also be finished rules. */
  chainFrom(specs: ChainSpec): Chain {
    const isLabelled = isPlainObject(specs) && !isRuleLike(specs) && typeof specs.name !== 'string'
    if (!Array.isArray(specs) && !isLabelled)
      throw new UsageError('chainFrom()', `takes a list of { name, options }, not ${describeValue(specs)}`)
    const made = new Chain()
    for (const spec of Array.isArray(specs) ? specs : Object.values(specs)) {
      if (isRuleLike(spec)) made.attach(spec)
      else if (typeof spec?.name !== 'string' || typeof spec === 'function')
        throw new UsageError('chainFrom()', `takes rules and { name, options }, not ${describeValue(spec)}`)
      else {
        const {
          name,
          options,
          break_chain_on_failure,
          breakChainOnFailure = break_chain_on_failure,
          ...placement
        } = spec as RuleSpec
        made.attach(this.create(name, options), { breakOnFailure: breakChainOnFailure, ...placement })
      }
    }
    return made
  }

  #find(name: string): Entry | undefined {
    const entry = this.#own.get(normalizeName(name)) ?? this.#builtIn.get(normalizeName(name))
    if (entry) return entry
    const container = this.#container()
    const service = container?.has?.(name) ? container.get(name) : undefined
    // An async service is not awaited here, so its rejection needs a handler or it would end the process.
    if (service instanceof Promise) service.catch(() => {})
    return isEntry(service) ? service : undefined
  }

  /** Resolves the names inside Explode and Conditional, which by themselves know only the built-in rules. */
  #withInnerRules(factory: Entry, options: FactoryArgument | undefined): FactoryArgument | undefined {
    const key = (factory as { definition?: Definition }).definition?.innerRulesOption
    if (key === undefined || !isPlainObject(options) || !options[key]) return options
    return { ...options, [key]: this.chainFrom(toArray(options[key] as RuleSpec)) }
  }
}

function isEntry(value: unknown): value is Entry {
  return typeof value === 'function' || isRuleLike(value)
}
