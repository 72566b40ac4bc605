import { andThen, callSchema, isStandardSchema, type MaybePromise, type StandardSchema } from '@pagewright/core'
import { shown, UsageError } from '../errors.ts'
import type { MessageOptions } from '../messages/options.ts'
import { Failure } from '../messages/raw-issue.ts'
import type { Check, RuleParts, Source } from './check.ts'
import type { JsonSchema } from './json-schema.ts'
import { invalid, issueFrom, type Result } from './result.ts'
import { Validator } from './validator.ts'

/** Judges a value and leaves it as it is. */
export class Rule<Async extends boolean = boolean> extends Validator<unknown, Async> {
  /** @internal */
  parts: RuleParts

  /** @internal */
  constructor(parts: RuleParts) {
    super()
    this.parts = parts
  }

  get isAsync(): Async {
    return (this.parts.isAsync === true) as Async
  }

  /** @internal The part of this rule that `wanted` picks. A chain may answer with some of its rules. */
  select(wanted: (parts: RuleParts) => unknown): RuleParts | undefined {
    return wanted(this.parts) ? this.parts : undefined
  }

  /** @internal */
  assess(value: unknown, context: unknown, source: Source, wording?: MessageOptions): MaybePromise<Result> {
    return andThen(this.parts.check(value, context, source), (failures) =>
      failures ? invalid(failures, wording) : { valid: true, value },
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

/** A rule, or any Standard Schema used as one: its issues count, and its output is ignored. */
export type RuleLike = Rule | StandardSchema

export function ruleOf(given: unknown, taker: string): Rule {
  if (given instanceof Rule) return given
  if (given instanceof Validator) return new Rule(given.toRuleParts())
  if (isStandardSchema(given)) return new Rule({ check: checkWith(given) })
  const hint =
    typeof given === 'function'
      ? 'Call the factory, as in alnum(), or wrap your function in callback()'
      : 'Pass one such as alnum()'
  throw new UsageError(taker, `takes rules, not ${shown(given)}. ${hint}`)
}

function checkWith(schema: StandardSchema): Check {
  return (value) =>
    andThen(callSchema(schema, value), (result) =>
      result.issues?.map(issueFrom).map(({ code, message, path }) => {
        const failure = finished(schema['~standard'].vendor, code, message)
        failure.path.push(...path)
        return failure
      }),
    )
}

/** A failure whose message is already written. It may quote the visitor, so it is not searched for tokens. */
export function finished(rule: string, code: string, message: string): Failure {
  return new Failure({ rule, templates: { [code]: message } }, code, undefined)
}
