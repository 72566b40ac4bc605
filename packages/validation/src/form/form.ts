import { type Infer, type InputEncoding, isObject, isPlainObject, type MaybePromise } from '@pagewright/core'
import { createField as createModel, DESCRIBE, isBlankText, isEntryList, nestFields } from '@pagewright/forms/internal'
import { describeValue, UsageError } from '../errors.ts'
import { en } from '../messages/en.ts'
import type { InputSource, RunOptions } from '../validator/check.ts'
import { sum } from '../validator/entries.ts'
import type { JsonSchemaRequest } from '../validator/json-schema.ts'
import type { Result } from '../validator/result.ts'
import type { RuleLike } from '../validator/rule.ts'
import type { AnyAsync } from '../validator/validator.ts'
import { compileMembers } from './compile.ts'
import { type FieldKind, isFromForm, UNREADABLE } from './content.ts'
import { Field } from './field.ts'
import { getRawValue } from './members.ts'
import { createSettings } from './settings.ts'

type Fields = Record<string, Field>
type OptionalNames<F extends Fields> = { [K in keyof F]: undefined extends Infer<F[K]> ? K : never }[keyof F]
type Flat<T> = { [K in keyof T]: T[K] } & {}
type FormOutput<F extends Fields> = Flat<
  { [K in Exclude<keyof F, OptionalNames<F>>]: Infer<F[K]> } & { [K in OptionalNames<F>]?: Infer<F[K]> }
>

/** A group of named fields, which may itself be a field of another form. */
export class Form<F extends Fields = Fields, Async extends boolean = boolean> extends Field<FormOutput<F>, Async> {
  /** For building one form from another: `form({ ...signup.fields, invite: text() })`. */
  readonly fields: Readonly<F>

  /** @internal */
  constructor(fields: F, rules: readonly RuleLike[]) {
    super(createSettings(createFormKind(fields), rules))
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
    const input = isEntries || isFromForm(encoding) ? nestFields(createModel(this[DESCRIBE]()), raw) : raw
    return super.evaluate(
      input,
      context,
      source,
      encoding === options?.encoding ? options : withEncoding(options, encoding),
    )
  }
}

/** The options of a request have getters, which a spread would lose. */
function withEncoding(options: RunOptions | undefined, encoding: InputEncoding | undefined): RunOptions {
  return {
    ...options,
    encoding,
    get locale() {
      return options?.locale
    },
  }
}

function isGroup(raw: unknown): raw is Record<string, unknown> {
  return isObject(raw) && !Array.isArray(raw) && !(raw instanceof Blob)
}

function isRequiredInSchema(field: Field, request: JsonSchemaRequest): boolean {
  const { isRequired, isNullable, condition, fallback, kind } = field.settings
  if (request.side === 'output')
    return fallback !== undefined || (!condition && (isRequired || kind.valueWhenAbsent !== undefined))
  // A missing group is read as an empty one, so the group is required only if one of its fields is.
  return (
    isRequired && !isNullable && !condition && (kind.name !== 'form' || kind.schema(request).required !== undefined)
  )
}

function createFormKind(fields: Fields): FieldKind {
  const entries = Object.entries(fields)
  const read = compileMembers(entries.map(([name, { read, steps }]) => ({ name, read, steps })))
  return {
    name: 'form',
    unreadable: ['formInvalid', en.group],
    missing: en.required,
    isAsync: entries.some(([, field]) => field.isAsync),
    // A missing group is read as an empty one, so that each issue is reported on the input that it concerns.
    parse: (raw, run, context) =>
      isGroup(raw) ? read(raw, context, run) : isBlankText(raw) ? read({}, context, run) : UNREADABLE,
    description: {
      kind: 'group',
      getMembers: () => Object.fromEntries(entries.map(([name, field]) => [name, field[DESCRIBE]()])),
    },
    countAsyncChecks: (raw) =>
      sum(entries, ([name, field]) => field.countAsyncChecks(isGroup(raw) ? getRawValue(raw, name) : undefined)),
    schema(request) {
      const required = entries.filter(([, field]) => isRequiredInSchema(field, request)).map(([name]) => name)
      const properties = Object.fromEntries(entries.map(([name, field]) => [name, field.toSchema(request)]))
      return { type: 'object', properties, required: required.length > 0 ? required : undefined }
    },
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
    if (!(field instanceof Field))
      throw new UsageError(`"${name}" in form()`, 'is not a field. Put rules inside one, as in text(emailAddress())')
  }
  return new Form(fields, rules)
}
