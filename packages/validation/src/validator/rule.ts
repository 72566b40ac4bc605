import { andThen, callSchema, isStandardSchema, type MaybePromise, type StandardSchema } from '@pagewright/core'
import { describeValue, UsageError } from '../errors.ts'
import { createLiteralIssue } from '../messages/raw-issue.ts'
import type { Check, InputSource, RuleParts, RunOptions } from './check.ts'
import type { JsonSchema } from './json-schema.ts'
import { createInvalidResult, normalizeIssue, type Result } from './result.ts'
import { adaptStatefulValidator, isStatefulValidator, type StatefulValidator } from './stateful.ts'
import { Validator } from './validator.ts'

/** What a rule was made with. */
interface RuleSettings {
  readonly options: Readonly<Record<string, unknown>>
  readonly templates: Readonly<Record<string, string>>
}

/** Checks a value without changing it. */
export class Rule<Async extends boolean = boolean> extends Validator<unknown, Async> {
  /** @internal */
  parts: RuleParts
  readonly #settings: RuleSettings | undefined

  /** @internal */
  constructor(parts: RuleParts, settings?: RuleSettings) {
    super()
    this.parts = parts
    this.#settings = settings
  }

  /** A copy of the options that are set, with their defaults. A chain has none. */
  getOptions(): Record<string, unknown> {
    const given = Object.entries(this.#settings?.options ?? {}).filter(([, value]) => value !== undefined)
    return Object.fromEntries(given.map(([name, value]) => [name, Array.isArray(value) ? [...value] : value]))
  }

  /** A copy of the messages by code, untranslated and with their tokens still in them. A chain has none. */
  getMessageTemplates(): Record<string, string> {
    return { ...this.#settings?.templates }
  }

  get isAsync(): Async {
    return (this.parts.isAsync === true) as Async
  }

  /** @internal Returns the rule's parts if `wanted` accepts them. A chain returns only its accepted rules, joined. */
  select(wanted: (parts: RuleParts) => unknown): RuleParts | undefined {
    return wanted(this.parts) ? this.parts : undefined
  }

  /** @internal */
  evaluate(value: unknown, context: unknown, source: InputSource, run?: RunOptions): MaybePromise<Result> {
    return andThen(this.parts.check(value, context, source, run), (issues) =>
      issues ? createInvalidResult(issues, run) : { valid: true, value },
    )
  }

  /** @internal */
  toRuleParts(): RuleParts {
    return this.parts
  }

  /** @internal */
  toSchema(): JsonSchema {
    return this.parts.schema ?? {}
  }
}

/** A rule, an object with `isValid()` and `getMessages()`, or any Standard Schema, whose output is then ignored. */
export type RuleLike = Rule | StandardSchema | StatefulValidator

export function isRuleLike(value: unknown): value is RuleLike {
  return isStandardSchema(value) || isStatefulValidator(value)
}

export function toRule(given: unknown, owner: string): Rule {
  if (given instanceof Rule) return given
  if (given instanceof Validator) return new Rule(given.toRuleParts())
  if (isStandardSchema(given)) return new Rule({ check: createSchemaCheck(given) })
  if (isStatefulValidator(given)) return new Rule(adaptStatefulValidator(given))
  const hint =
    typeof given === 'function'
      ? 'Call the factory, as in alnum(), or wrap your function in callback()'
      : 'Pass one such as alnum()'
  throw new UsageError(owner, `takes rules, not ${describeValue(given)}. ${hint}`)
}

function createSchemaCheck(schema: StandardSchema): Check {
  return (value) =>
    andThen(callSchema(schema, value), (result) =>
      result.issues?.map(normalizeIssue).map(({ code, message, path }) => {
        const issue = createLiteralIssue(schema['~standard'].vendor, code, message)
        issue.path.push(...path)
        return issue
      }),
    )
}
