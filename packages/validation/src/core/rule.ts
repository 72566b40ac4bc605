import { shown, UsageError } from '../errors.ts'
import type { MessageOptions } from '../messages/options.ts'
import { callSchema } from './call-schema.ts'
import { Failure } from './failure.ts'
import type { JsonSchema } from './json-schema.ts'
import { isStandardSchema, issueFrom, type Result, type StandardSchema } from './standard.ts'
import { invalid, type Source, Validator } from './validator.ts'
import { andThen, type MaybePromise } from './values.ts'

/** Gives nothing for a valid value, so that the usual case allocates nothing. */
export type Check = (value: unknown, context: unknown, source: Source) => MaybePromise<Failure[] | undefined>

export interface RuleParts {
  readonly check: Check
  readonly isAsync?: boolean | undefined
  /** For an async rule with inner rules: how many values in this one they would check. */
  readonly countWaits?: ((value: unknown) => number) | undefined
  readonly schema?: JsonSchema | undefined
  /** Also runs, on `undefined`, when an optional field is left blank. */
  readonly runsOnBlank?: boolean | undefined
  /** Only counts entries, so a list runs it before it spends work on each of them. */
  readonly onlyCounts?: boolean | undefined
}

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
  toRule(): Rule {
    return this
  }

  /** @internal */
  toSchema(): JsonSchema {
    return this.parts.schema ?? {}
  }
}

/** A rule, or any Standard Schema used as one: its issues count, and its output is ignored. */
export type RuleLike = Rule | StandardSchema

export function ruleOf(given: unknown, taker: string): Rule {
  if (given instanceof Validator) return given.toRule()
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
