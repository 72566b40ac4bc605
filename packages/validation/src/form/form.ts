import { type Infer, type InputEncoding, isObject, isPlainObject, type MaybePromise } from '@pagewright/core'
import {
  type Constraint,
  createField,
  DESCRIBE,
  GroupField,
  isBlankText,
  isEntryList,
  nestFields,
  UNREADABLE,
  type ValueField,
} from '@pagewright/forms/internal'
import { describeValue, UsageError } from '../errors.ts'
import { en } from '../messages/en.ts'
import type { InputSource, RunOptions } from '../validator/check.ts'
import { sum } from '../validator/entries.ts'
import type { JsonSchema, JsonSchemaRequest } from '../validator/json-schema.ts'
import type { Result } from '../validator/result.ts'
import type { RuleLike } from '../validator/rule.ts'
import type { AnyAsync } from '../validator/validator.ts'
import { compileMembers } from './compile.ts'
import { FieldValidator } from './field-validator.ts'
import { getRawValue, type ReadMembers } from './members.ts'
import { isFromForm, type WithMembers, type Wording } from './reading.ts'
import { createSettings } from './settings.ts'

type Fields = Record<string, FieldValidator>
type OptionalNames<F extends Fields> = { [K in keyof F]: undefined extends Infer<F[K]> ? K : never }[keyof F]
type Flat<T> = { [K in keyof T]: T[K] } & {}
type FormOutput<F extends Fields> = Flat<
  { [K in Exclude<keyof F, OptionalNames<F>>]: Infer<F[K]> } & { [K in OptionalNames<F>]?: Infer<F[K]> }
>

const WORDING: Wording = { name: 'form', missing: en.required, unreadable: ['formInvalid', en.group] }

/** A group of named fields, which may itself be a field of another form. */
export class Form<F extends Fields = Fields, Async extends boolean = boolean> extends FieldValidator<
  FormOutput<F>,
  Async
> {
  /** For building one form from another: `form({ ...signup.fields, invite: text() })`. */
  readonly fields: Readonly<F>

  /** @internal */
  constructor(fields: F, rules: readonly RuleLike[]) {
    super(createSettings(new ValidatedGroup(fields), WORDING, rules))
    this.fields = Object.freeze({ ...fields })
  }

  /** @internal */
  override evaluate(
    raw: unknown,
    context: unknown,
    source: InputSource,
    options?: RunOptions,
  ): MaybePromise<Result<FormOutput<F>>> {
    const isEntries = isEntryList(raw)
    const encoding = options?.encoding ?? (isEntries && !(raw instanceof URLSearchParams) ? 'form' : undefined)
    const input = isEntries || isFromForm(encoding) ? nestFields(createField(this[DESCRIBE]()), raw) : raw
    return super.evaluate(
      input,
      context,
      source,
      encoding === options?.encoding ? options : new WithEncoding(options, encoding),
    )
  }
}

/** The options of a request have a getter for the locale, which a spread would lose. */
class WithEncoding {
  readonly #options: RunOptions | undefined

  constructor(options: RunOptions | undefined, encoding: InputEncoding | undefined) {
    const { locale: _locale, ...others } = { ...options }
    Object.assign(this, others, { encoding })
    this.#options = options
  }

  get locale(): RunOptions['locale'] {
    return this.#options?.locale
  }
}

function isGroup(raw: unknown): raw is Record<string, unknown> {
  return isObject(raw) && !Array.isArray(raw) && !(raw instanceof Blob)
}

function isRequiredInSchema({ settings }: FieldValidator, request: JsonSchemaRequest): boolean {
  const { isRequired, isNullable, condition, fallback, field } = settings
  if (request.side === 'output')
    return fallback !== undefined || (!condition && (isRequired || field.valueWhenAbsent !== undefined))
  // A missing group is read as an empty one, so the group is required only if one of its fields is.
  return (
    isRequired &&
    !isNullable &&
    !condition &&
    (!(field instanceof GroupField) || field.toJsonSchema(request).required !== undefined)
  )
}

/** A group whose members are each read and checked by a validator. */
class ValidatedGroup extends GroupField implements ValueField, WithMembers {
  readonly isAsync: boolean
  readonly #validators: readonly [string, FieldValidator][]
  readonly #readMembers: ReadMembers

  constructor(fields: Fields) {
    const validators = Object.entries(fields)
    const getMembers = () => Object.fromEntries(validators.map(([name, each]) => [name, each[DESCRIBE]()]))
    super({ kind: 'group', getMembers }, createField)
    this.isAsync = validators.some(([, each]) => each.isAsync)
    this.#validators = validators
    this.#readMembers = compileMembers(validators.map(([name, { read, steps }]) => ({ name, read, steps })))
  }

  /** A missing group is read as an empty one, so that each issue is reported on the input that it concerns. */
  readValue(raw: unknown, run: RunOptions | undefined, context?: unknown): unknown {
    if (isGroup(raw)) return this.#readMembers(raw, context, run)
    return isBlankText(raw) ? this.#readMembers({}, context, run) : UNREADABLE
  }

  countAsyncChecks(raw: unknown): number {
    return sum(this.#validators, ([name, each]) =>
      each.countAsyncChecks(isGroup(raw) ? getRawValue(raw, name) : undefined),
    )
  }

  selectConstraints(): readonly Constraint[] {
    return []
  }

  toJsonSchema(request: JsonSchemaRequest): JsonSchema {
    const required = this.#validators.filter(([, each]) => isRequiredInSchema(each, request)).map(([name]) => name)
    const properties = Object.fromEntries(this.#validators.map(([name, each]) => [name, each.toSchema(request)]))
    return { type: 'object', properties, required: required.length > 0 ? required : undefined }
  }
}

/**
 * Reads raw input into a typed value, and drops unknown keys. `rules` see the whole value once every field has passed.
 *
 * @example
 * const login = form({ email: text(emailAddress()), password: password(), remember: checkbox() })
 */
export function form<F extends Fields, Rules extends RuleLike[]>(
  fields: F,
  ...rules: Rules
): Form<F, AnyAsync<F[keyof F] | Rules[number]>> {
  if (!isPlainObject(fields)) throw new UsageError('form()', `takes an object of fields, not ${describeValue(fields)}`)
  for (const [name, field] of Object.entries(fields)) {
    if (name === '__proto__') throw new UsageError('form()', 'cannot have a field named "__proto__"')
    if (!(field instanceof FieldValidator))
      throw new UsageError(`"${name}" in form()`, 'is not a field. Put rules inside one, as in text(emailAddress())')
  }
  return new Form(fields, rules)
}
