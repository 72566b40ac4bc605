import { isPlainObject } from '@pagewright/core'
import { describeValue, UsageError } from '../errors.ts'
import { flag, Option, resolveOptions } from '../options/option.ts'
import type { RuleParts } from './check.ts'
import { Rule, type RuleLike, toRule } from './rule.ts'
import { sequence } from './sequence.ts'
import type { AnyAsync } from './validator.ts'

export interface AttachOptions {
  /** When this rule fails, later ones do not run. */
  breakOnFailure?: boolean | undefined
  /** A rule with a higher priority runs first. Rules with the same priority keep their order. The default is 1. */
  priority?: number | undefined
}

const ATTACH_OPTIONS = {
  breakOnFailure: flag.or(false),
  priority: new Option<number>('a number', Number.isFinite).or(1),
}

interface Link {
  readonly rule: Rule
  readonly breakOnFailure: boolean
  readonly priority: number
}

/** Several rules that act as one. */
export class Chain<Async extends boolean = boolean> extends Rule<Async> {
  readonly #links: Link[] = []

  /** @internal */
  constructor() {
    super(sequence([]))
  }

  /** Adds a rule to this chain, and returns the chain. */
  attach<R extends RuleLike>(rule: R, options?: AttachOptions): Chain<AnyAsync<R | Rule<Async>>>
  attach<R extends RuleLike>(rule: R, breakOnFailure: boolean, priority?: number): Chain<AnyAsync<R | Rule<Async>>>
  attach(rule: RuleLike, given?: AttachOptions | boolean, priority?: number): Chain {
    const options = typeof given === 'boolean' || given === undefined ? { breakOnFailure: given, priority } : given
    if (!isPlainObject(options) || (options === given && priority !== undefined))
      throw new UsageError(
        'attach()',
        `takes { breakOnFailure, priority } after the rule, or those two as arguments, not ${describeValue(given)}`,
      )
    this.#links.push({ rule: toRule(rule, 'A chain'), ...resolveOptions('attach()', ATTACH_OPTIONS, options) })
    this.#links.sort((a, b) => b.priority - a.priority)
    this.parts = this.select(() => true) ?? sequence([])
    return this
  }

  /** @internal */
  override select(wanted: (parts: RuleParts) => unknown): RuleParts | undefined {
    const steps = this.#links.flatMap(({ rule, breakOnFailure }) => {
      const parts = rule.select(wanted)
      return parts ? { parts, breakOnFailure } : []
    })
    return steps.length > 0 ? sequence(steps) : undefined
  }
}

/**
 * Runs every rule, in order, and lists all their issues.
 *
 * @example
 * const username = chain(stringLength({ min: 6, max: 12 }), alnum())
 */
export function chain<Rules extends RuleLike[]>(...rules: Rules): Chain<AnyAsync<Rules[number]>> {
  const made = new Chain<never>()
  for (const rule of rules) made.attach(rule)
  return made
}
