import { andThen, type MaybePromise, type SchemaOptions, type SchemaResult, VENDOR } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import type { Issue } from '../messages/issue.ts'
import type { MessageOptions } from '../messages/options.ts'
import type { InputSource, RuleParts, RunOptions } from './check.ts'
import { convertToDialect, type JsonSchema, type JsonSchemaRequest } from './json-schema.ts'
import type { Result } from './result.ts'

/** `T`, or a promise of it when the validator is asynchronous. */
export type MaybeAsync<T, Async extends boolean> = Async extends true ? Promise<T> : T

/** `true` when any of these validators is asynchronous, and `boolean` when that is not known. */
export type AnyAsync<V> = true extends (V extends { readonly isAsync: true } ? true : never)
  ? true
  : [Exclude<V, { readonly isAsync: false }>] extends [never]
    ? false
    : boolean

const FROM_APP: InputSource = { allowsPaths: true }
const FROM_REQUEST: InputSource = { allowsPaths: false }

interface StandardProps<Output> {
  readonly version: 1
  readonly vendor: string
  readonly validate: (value: unknown, options?: SchemaOptions) => MaybePromise<SchemaResult<Output>>
  readonly types?: { readonly input: unknown; readonly output: Output }
  readonly jsonSchema: Record<'input' | 'output', (options?: { readonly target: string }) => JsonSchema>
}

/** What rules, chains, fields and forms have in common. */
export abstract class Validator<Output = unknown, Async extends boolean = boolean> {
  #lastIssues: readonly Issue[] = []

  /** Whether `validate()` returns a promise. */
  abstract readonly isAsync: Async

  readonly '~standard': StandardProps<Output> = {
    version: 1,
    vendor: VENDOR,
    validate: (value, options) => this.#run(value, undefined, FROM_REQUEST, options?.libraryOptions),
    jsonSchema: {
      input: (options) => convertToDialect(this.toSchema({ side: 'input' }), options?.target),
      output: (options) => convertToDialect(this.toSchema({ side: 'output' }), options?.target),
    },
  }

  /** @internal */
  abstract evaluate(
    value: unknown,
    context: unknown,
    source: InputSource,
    run?: RunOptions,
  ): MaybePromise<Result<Output>>

  /** @internal */
  abstract toRuleParts(): RuleParts

  /** @internal */
  abstract toSchema(request: JsonSchemaRequest): JsonSchema

  /**
   * Checks a value and keeps no state. Rules such as `identical` look other fields up in `context`.
   *
   * @example
   * const { valid, value, issues } = signup.validate(input, undefined, { locale: 'de' })
   */
  validate(
    value: unknown,
    context?: unknown,
    options?: MessageOptions & { request?: object | undefined },
  ): MaybeAsync<Result<Output>, Async> {
    return this.#run(value, context, FROM_APP, options as RunOptions) as MaybeAsync<Result<Output>, Async>
  }

  /** Like `validate()`, but returns a boolean and remembers the issues for `getMessages()`. */
  isValid(value: unknown, context?: unknown): MaybeAsync<boolean, Async> {
    return andThen(this.#run(value, context, FROM_APP), ({ valid, issues = [] }) => {
      this.#lastIssues = issues
      return valid
    }) as MaybeAsync<boolean, Async>
  }

  /** The messages of the last `isValid()` by code, with a field's path before it: `address.city.isEmpty`. */
  getMessages(): Record<string, string> {
    return Object.fromEntries(this.#lastIssues.map(({ path, code, message }) => [[...path, code].join('.'), message]))
  }

  /**
   * @internal Ajv reads `$id` first when it is given a schema, which happens if the plugin is not registered. Without
   * this error, a lenient Ajv would ignore our properties and accept any input.
   */
  get $id(): never {
    throw new UsageError(
      'A form or rule',
      'is not JSON Schema. Put `await app.register(validation)` before the routes that use it',
    )
  }

  #run(value: unknown, context: unknown, source: InputSource, options?: RunOptions): MaybePromise<Result<Output>> {
    if (!this.isAsync) return this.evaluate(value, context, source, options)
    return new Promise((resolve) => resolve(this.evaluate(value, context, source, options)))
  }
}
