import type { Infer } from '@pagewright/core'
import { isObject, isPlainObject, type MaybePromise } from '@pagewright/core'
import { describeValue, UsageError } from '../errors.ts'
import { en } from '../messages/en.ts'
import type { MessageOptions } from '../messages/options.ts'
import type { InputSource } from '../validator/check.ts'
import { sum } from '../validator/entries.ts'
import type { JsonSchemaRequest } from '../validator/json-schema.ts'
import type { Result } from '../validator/result.ts'
import type { RuleLike } from '../validator/rule.ts'
import type { AnyAsync } from '../validator/validator.ts'
import { compileMembers } from './compile.ts'
import { createSettings, Field } from './field.ts'
import { type FieldKind, isBlankText, UNREADABLE } from './kind.ts'
import { getRawValue } from './members.ts'
import { isBlank } from './reader.ts'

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
    messageOptions?: MessageOptions,
  ): MaybePromise<Result<FormOutput<F>>> {
    return super.evaluate(isEntryList(raw) ? convertEntryList(raw) : raw, context, source, messageOptions)
  }
}

/** Tests for the method and not the class, because any use of the global `FormData` makes Node load its HTTP client. */
function isEntryList(raw: unknown): raw is FormData | URLSearchParams {
  return isObject(raw) && typeof raw.getAll === 'function'
}

function convertEntryList(entries: FormData | URLSearchParams): Record<string, unknown> {
  const lists = new Map<string, unknown[]>()
  for (const [name, value] of entries) {
    if (!lists.has(name)) lists.set(name, [])
    lists.get(name)?.push(value)
  }
  return Object.fromEntries(Array.from(lists, ([name, values]) => [name, values.length > 1 ? values : values[0]]))
}

function isGroup(raw: unknown): raw is Record<string, unknown> {
  return isObject(raw) && !Array.isArray(raw) && !(raw instanceof Blob)
}

function isRequiredInSchema(field: Field, request: JsonSchemaRequest): boolean {
  const { isRequired, condition, fallback, kind } = field.settings
  if (request.side === 'output')
    return fallback !== undefined || (!condition && (isRequired || kind.valueWhenAbsent !== undefined))
  // A missing group is read as an empty one, so the group is required only if one of its fields is.
  return isRequired && !condition && (kind.name !== 'form' || kind.schema(request).required !== undefined)
}

function createFormKind(fields: Fields): FieldKind {
  const entries = Object.entries(fields)
  const read = compileMembers(entries.map(([name, { read }]) => ({ name, read })))
  return {
    name: 'form',
    unreadable: ['formInvalid', en.group],
    missing: en.required,
    isAsync: entries.some(([, field]) => field.isAsync),
    // A missing group is read as an empty one, so that each issue is reported on the input that it concerns.
    parse: (raw, context) => (isGroup(raw) ? read(raw, context) : isBlankText(raw) ? read({}, context) : UNREADABLE),
    isBlank: (raw) =>
      isGroup(raw)
        ? entries.every(([name, field]) => isBlank(field.settings.kind, getRawValue(raw, name)))
        : isBlankText(raw),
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
