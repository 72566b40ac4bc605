import { andThen, getAtPath, type MaybePromise, parseFieldName, toArray } from '@pagewright/core'
import {
  DateTimeField,
  DESCRIBE,
  type Description,
  findTimeZone,
  isBlankText,
  ListField,
  NumberField,
  parseTick,
} from '@pagewright/forms/internal'
import { describeValue, expectSync, UsageError } from '../errors.ts'
import type { MessageOptions } from '../messages/options.ts'
import { isTextTable, locale } from '../options/option.ts'
import type { Check, InputSource, RuleParts, RunOptions } from '../validator/check.ts'
import { allowNull, type JsonSchema, type JsonSchemaRequest, mergeSchemas } from '../validator/json-schema.ts'
import type { Result } from '../validator/result.ts'
import { createInvalidResult } from '../validator/result.ts'
import type { RuleLike } from '../validator/rule.ts'
import { countAsyncChecksIn } from '../validator/sequence.ts'
import { Validator } from '../validator/validator.ts'
import { isAsyncFunction } from '../values/async.ts'
import { describeField } from './describe.ts'
import { InvalidValue } from './invalid-value.ts'
import { createReader, type ScalarSteps } from './reader.ts'
import type { Read, ReadingField, Wording } from './reading.ts'
import { createSettings, type FieldSettings } from './settings.ts'

// biome-ignore lint/suspicious/noExplicitAny: raw input, whose shape only the caller knows
type Condition = (input: any, siblings: any) => unknown

/** Reads one input of a form, and checks its rules. Each method returns a new field and leaves this one unchanged. */
export class FieldValidator<Output = unknown, Async extends boolean = boolean> extends Validator<Output, Async> {
  readonly isAsync: Async
  /** @internal */
  readonly settings: FieldSettings
  /** @internal */
  readonly read: Read
  /** @internal */
  readonly steps: ScalarSteps | undefined
  #description: Description | undefined

  /** @internal */
  constructor(settings: FieldSettings) {
    super()
    this.settings = settings
    const { read, steps } = createReader(settings, () => this[DESCRIBE]())
    this.read = read
    this.steps = steps
    this.isAsync = (settings.field.isAsync === true || settings.rules.some((rule) => rule.isAsync)) as Async
  }

  /** The field may be left blank, and is then left out of the form's value. */
  optional(): FieldValidator<Output | undefined, Async> {
    return new FieldValidator({ ...this.settings, isRequired: false })
  }

  /** A blank is `null`, so that an update can clear a column. */
  nullable(): FieldValidator<Output | null, Async> {
    const { field } = this.settings
    const item = field instanceof ListField ? field.item : field
    if (field.isSecret || item.kind.control === 'file') {
      throw new UsageError(
        'nullable()',
        'is not for a password or a file. A form never shows those, so every post would clear them. Use optional()',
      )
    }
    return new FieldValidator({ ...this.settings, isNullable: true })
  }

  /** A `number`, `integer` or `decimal` field is typed and shown as in this locale, by default the visitor's. */
  locale(name?: string): FieldValidator<Output, Async> {
    const { field, wording } = this.settings
    if (!(field instanceof NumberField))
      throw new UsageError('locale()', `is for number(), integer() and decimal(), not ${wording.name}()`)
    if (name !== undefined && !locale.accepts(name))
      throw new UsageError(
        'locale()',
        `takes ${locale.expects}, or nothing for the visitor's, not ${describeValue(name)}`,
      )
    return new FieldValidator({ ...this.settings, field: field.withNotation({ locale: name, isLocalized: true }) })
  }

  /** A `dateTime` field is typed and shown as wall time in this zone, such as `Europe/Berlin`. */
  timeZone(name: string): FieldValidator<Output, Async> {
    const { field, wording } = this.settings
    if (!(field instanceof DateTimeField))
      throw new UsageError('timeZone()', `is for dateTime(), not ${wording.name}()`)
    if (typeof name !== 'string' || findTimeZone(name) === undefined)
      throw new UsageError('timeZone()', `takes a zone such as "Europe/Berlin", not ${describeValue(name)}`)
    return new FieldValidator({ ...this.settings, field: new DateTimeField({ ...field.description, timeZone: name }) })
  }

  /** The field must be filled in. A checkbox must be ticked. */
  required(): FieldValidator<Exclude<Output, undefined | null>, Async> {
    if (this.settings.condition) throw new UsageError('required()', 'must come before when()')
    return new FieldValidator({ ...this.settings, isRequired: true, isNullable: false, fallback: undefined })
  }

  /**
   * Uses this value when the field is blank. A checkbox is only displayed as ticked: if unticked, it is still `false`.
   */
  default(
    value: Exclude<Output, undefined> | (() => Exclude<Output, undefined>),
  ): FieldValidator<Exclude<Output, undefined>, Async> {
    if (value === undefined) throw new UsageError('default()', 'takes a value. For none, use optional()')
    return new FieldValidator({ ...this.settings, isRequired: false, fallback: value })
  }

  /**
   * The field applies only while a condition holds. Otherwise it is not checked, and its input is dropped.
   *
   * @example
   * text().when('isCompany') // that field, beside this one, is filled in or ticked
   * text().when('country', ['DE', 'AT'])
   * text().when((input, siblings) => Number(input.guests) > 1)
   */
  when(condition: Condition): FieldValidator<Output | undefined, Async>
  when(
    field: string,
    expected?: string | number | boolean | readonly (string | number)[],
  ): FieldValidator<Output | undefined, Async>
  when(given: Condition | string, expected: unknown = true): FieldValidator<Output | undefined, Async> {
    if ((typeof given !== 'string' && typeof given !== 'function') || isAsyncFunction(given)) {
      throw new UsageError(
        'when()',
        `takes the name of a field or a function that is not async, not ${describeValue(given)}`,
      )
    }
    const added = typeof given === 'string' ? createCondition(parseFieldName(given), expected) : given
    const { condition = () => true } = this.settings
    return new FieldValidator({
      ...this.settings,
      condition: (input, siblings) =>
        condition(input, siblings) && expectSync(added(input, siblings), 'The condition of when()'),
    })
  }

  /** Replaces the messages of the field's own issues: `isEmpty`, and the code for input of the wrong type. */
  messages(messages: Record<string, string>): FieldValidator<Output, Async> {
    if (!isTextTable(messages))
      throw new UsageError('messages()', `takes an object of messages by code, not ${describeValue(messages)}`)
    return new FieldValidator({ ...this.settings, messages: { ...this.settings.messages, ...messages } })
  }

  /** Sets the `description` in the JSON Schema. */
  describe(description: string): FieldValidator<Output, Async> {
    return new FieldValidator({ ...this.settings, description })
  }

  /** @internal */
  evaluate(raw: unknown, context: unknown, _source: InputSource, run?: RunOptions): MaybePromise<Result<Output>> {
    const value = this.read(raw, context ?? raw, undefined, run)
    return value instanceof Promise ? value.then((resolved) => toResult(resolved, run)) : toResult(value, run)
  }

  /** @internal */
  [DESCRIBE](): Description {
    this.#description ??= describeField(this.settings)
    return this.#description
  }

  /** @internal How many async checks `raw` would need. */
  countAsyncChecks(raw: unknown): number {
    if (!this.isAsync) return 0
    const { field, rules } = this.settings
    return (
      (field.countAsyncChecks?.(raw) ?? 0) +
      countAsyncChecksIn(
        rules.map((rule) => rule.parts),
        raw,
      )
    )
  }

  /** @internal */
  toRuleParts(): RuleParts {
    // A field that is used as a rule gets a value that has been read already, so the request's encoding is not passed on.
    const check: Check = (raw, context, _source, run) =>
      andThen(this.read(raw, context, undefined, run?.request && { request: run.request }), (value) =>
        value instanceof InvalidValue ? value.issues : undefined,
      )
    return { check, isAsync: this.isAsync, countAsyncChecks: (raw) => this.countAsyncChecks(raw) }
  }

  /** @internal */
  toSchema(request: JsonSchemaRequest): JsonSchema {
    const { field, rules, fallback, description, isRequired, isNullable } = this.settings
    const schema = mergeSchemas(
      field.toJsonSchema(request),
      rules.map((rule) => rule.toSchema()),
    )
    if (isRequired && schema.type === 'boolean') schema.enum = [true]
    if (isRequired && schema.type === 'array') schema.minItems ||= 1
    return {
      ...(isNullable ? allowNull(schema) : schema),
      description,
      default: typeof fallback === 'function' || field.isSecret ? undefined : fallback,
    }
  }
}

export function createFieldValidator<Output, Async extends boolean>(
  field: ReadingField,
  wording: Wording,
  rules: readonly RuleLike[],
): FieldValidator<Output, Async> {
  return new FieldValidator(createSettings(field, wording, rules))
}

function toResult<Output>(value: unknown, messageOptions: MessageOptions | undefined): Result<Output> {
  return value instanceof InvalidValue
    ? createInvalidResult(value.issues, messageOptions)
    : { valid: true, value: value as Output }
}

function createCondition(steps: string[], expected: unknown): Condition {
  const wanted = toArray(expected).map(String)
  return (input, siblings) => {
    const raw = getAtPath(siblings, steps) ?? getAtPath(input, steps)
    if (typeof expected === 'boolean') return (parseTick(raw) ?? true) === expected
    return toArray(raw).some(
      (entry) => !isBlankText(entry) && typeof entry !== 'object' && wanted.includes(String(entry).trim()),
    )
  }
}
