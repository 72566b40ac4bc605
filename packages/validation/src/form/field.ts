import { andThen, getAtPath, type MaybePromise, parseFieldName, toArray } from '@pagewright/core'
import { expectSync, shown, UsageError } from '../errors.ts'
import type { MessageOptions } from '../messages/options.ts'
import { isTextTable } from '../options/option.ts'
import type { RuleParts, Source } from '../validator/check.ts'
import { type JsonSchema, type JsonSchemaRequest, mergeSchemas } from '../validator/json-schema.ts'
import type { Result } from '../validator/result.ts'
import { invalid } from '../validator/result.ts'
import { type RuleLike, ruleOf } from '../validator/rule.ts'
import { countWaitsIn } from '../validator/sequence.ts'
import { Validator } from '../validator/validator.ts'
import { isAsyncFunction } from '../values/async.ts'
import { isBlankText, type Kind, type Read } from './kind.ts'
import { type FieldSettings, readerOf } from './reader.ts'
import { Rejection } from './rejection.ts'
import { isTicked } from './scalars.ts'

// biome-ignore lint/suspicious/noExplicitAny: raw input, whose shape only the caller knows
type Condition = (input: any, siblings: any) => unknown

/** Reads one input of a form. Each method gives a new field and leaves this one as it is. */
export class Field<Output = unknown, Async extends boolean = boolean> extends Validator<Output, Async> {
  readonly isAsync: Async
  /** @internal */
  readonly settings: FieldSettings
  /** @internal */
  readonly read: Read

  /** @internal */
  constructor(settings: FieldSettings) {
    super()
    this.settings = settings
    this.read = readerOf(settings)
    this.isAsync = (settings.kind.isAsync === true || settings.rules.some((rule) => rule.isAsync)) as Async
  }

  /** May be left blank, and is then left out of the value. */
  optional(): Field<Output | undefined, Async> {
    return new Field({ ...this.settings, isRequired: false })
  }

  /** Must be filled in. Of a checkbox: must be ticked. */
  required(): Field<Exclude<Output, undefined>, Async> {
    if (this.settings.condition) throw new UsageError('required()', 'must come before when()')
    return new Field({ ...this.settings, isRequired: true, fallback: undefined })
  }

  /** Takes this value when left blank. A checkbox is only shown ticked: unticked, it is still `false`. */
  default(
    value: Exclude<Output, undefined> | (() => Exclude<Output, undefined>),
  ): Field<Exclude<Output, undefined>, Async> {
    if (value === undefined) throw new UsageError('default()', 'takes a value. For none, use optional()')
    return new Field({ ...this.settings, isRequired: false, fallback: value })
  }

  /**
   * Counts only while a condition holds, and is otherwise neither checked nor kept.
   *
   * @example
   * text().when('isCompany') // that field, beside this one, is filled in or ticked
   * text().when('country', ['DE', 'AT'])
   * text().when((input, siblings) => Number(input.guests) > 1)
   */
  when(condition: Condition): Field<Output | undefined, Async>
  when(
    field: string,
    expected?: string | number | boolean | readonly (string | number)[],
  ): Field<Output | undefined, Async>
  when(given: Condition | string, expected: unknown = true): Field<Output | undefined, Async> {
    if ((typeof given !== 'string' && typeof given !== 'function') || isAsyncFunction(given)) {
      throw new UsageError('when()', `takes the name of a field or a function that is not async, not ${shown(given)}`)
    }
    const added = typeof given === 'string' ? conditionOn(parseFieldName(given), expected) : given
    const { condition = () => true } = this.settings
    return new Field({
      ...this.settings,
      condition: (input, siblings) =>
        condition(input, siblings) && expectSync(added(input, siblings), 'The condition of when()'),
    })
  }

  /** Rewords the field's own issues: `isEmpty`, and the code for input of another kind. */
  messages(messages: Record<string, string>): Field<Output, Async> {
    if (!isTextTable(messages))
      throw new UsageError('messages()', `takes an object of messages by code, not ${shown(messages)}`)
    return new Field({ ...this.settings, messages: { ...this.settings.messages, ...messages } })
  }

  /** Sets the `description` in the JSON Schema. */
  describe(description: string): Field<Output, Async> {
    return new Field({ ...this.settings, description })
  }

  /** @internal */
  assess(raw: unknown, context: unknown, _source: Source, wording?: MessageOptions): MaybePromise<Result<Output>> {
    const value = this.read(raw, context ?? raw, undefined)
    return value instanceof Promise ? value.then((settled) => resultOf(settled, wording)) : resultOf(value, wording)
  }

  /** @internal How many values in `raw` an async rule would check. */
  countWaits(raw: unknown): number {
    if (!this.isAsync) return 0
    const { kind, rules } = this.settings
    return (
      (kind.countWaits?.(raw) ?? 0) +
      countWaitsIn(
        rules.map((rule) => rule.parts),
        raw,
      )
    )
  }

  /** @internal */
  toRuleParts(): RuleParts {
    const check = (raw: unknown, context: unknown) =>
      andThen(this.read(raw, context, undefined), (value) => (value instanceof Rejection ? value.failures : undefined))
    return { check, isAsync: this.isAsync, countWaits: (raw) => this.countWaits(raw) }
  }

  /** @internal */
  toSchema(request: JsonSchemaRequest): JsonSchema {
    const { kind, rules, fallback, description, isRequired } = this.settings
    const schema = mergeSchemas(
      kind.schema(request),
      rules.map((rule) => rule.toSchema()),
    )
    if (isRequired && schema.type === 'boolean') schema.enum = [true]
    if (isRequired && schema.type === 'array') schema.minItems ||= 1
    return { ...schema, description, default: typeof fallback === 'function' || kind.isSecret ? undefined : fallback }
  }
}

export function fieldOf<Output, Async extends boolean>(kind: Kind, rules: readonly RuleLike[]): Field<Output, Async> {
  return new Field(settingsOf(kind, rules))
}

export function settingsOf(kind: Kind, rules: readonly RuleLike[]): FieldSettings {
  return { kind, rules: rules.map((rule) => ruleOf(rule, `${kind.name}()`)), isRequired: kind.silence === undefined }
}

function resultOf<Output>(value: unknown, wording: MessageOptions | undefined): Result<Output> {
  return value instanceof Rejection ? invalid(value.failures, wording) : { valid: true, value: value as Output }
}

function conditionOn(steps: string[], expected: unknown): Condition {
  const wanted = toArray(expected).map(String)
  return (input, siblings) => {
    const raw = getAtPath(siblings, steps) ?? getAtPath(input, steps)
    if (typeof expected === 'boolean') return (isTicked(raw) ?? true) === expected
    return toArray(raw).some(
      (entry) => !isBlankText(entry) && typeof entry !== 'object' && wanted.includes(String(entry).trim()),
    )
  }
}
