import { andThen, callSchema, isStandardSchema, type MaybePromise, type StandardSchema } from '@pagewright/core'
import { describeValue, UsageError } from '../errors.ts'
import type { MessageOptions } from '../messages/options.ts'
import { RawIssue } from '../messages/raw-issue.ts'
import type { Check, InputSource, RuleParts } from './check.ts'
import type { JsonSchema } from './json-schema.ts'
import { createInvalidResult, normalizeIssue, type Result } from './result.ts'
import { Validator } from './validator.ts'

/** Checks a value without changing it. */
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

  /** @internal Returns the rule's parts if `wanted` accepts them. A chain returns only its accepted rules, joined. */
  select(wanted: (parts: RuleParts) => unknown): RuleParts | undefined {
    return wanted(this.parts) ? this.parts : undefined
  }

  /** @internal */
  evaluate(
    value: unknown,
    context: unknown,
    source: InputSource,
    messageOptions?: MessageOptions,
  ): MaybePromise<Result> {
    return andThen(this.parts.check(value, context, source), (issues) =>
      issues ? createInvalidResult(issues, messageOptions) : { valid: true, value },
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

export function toRule(given: unknown, owner: string): Rule {
  if (given instanceof Rule) return given
  if (given instanceof Validator) return new Rule(given.toRuleParts())
  if (isStandardSchema(given)) return new Rule({ check: createSchemaCheck(given) })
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

/** Creates an issue whose message is final. The message may quote the visitor, so tokens in it are not replaced. */
export function createLiteralIssue(rule: string, code: string, message: string): RawIssue {
  return new RawIssue({ rule, templates: { [code]: message } }, code, undefined)
}
