import { adoptThenable, andThen, isPlainObject } from '@pagewright/core'
import { expectSync } from '../errors.ts'
import { flag, func, isTextTable, Option, resolveOptions, text } from '../options/option.ts'
import type { InputSource, RuleRequest, RunOptions } from '../validator/check.ts'
import type { JsonSchema } from '../validator/json-schema.ts'
import type { Rule } from '../validator/rule.ts'
import { isAsyncFunction } from '../values/async.ts'
import { createRule, type RuleOptions, type TestResult } from './define-rule.ts'

type Problem<Code> = Code | { code: Code; tokens?: Record<string, unknown> }
type ValidateResult<Code> = boolean | undefined | Problem<Code> | Problem<Code>[]

export interface ValidatorDefinition<Options, Code extends string, Returned> {
  name: string
  /** A message for each failure code. */
  messages: Record<Code, string>
  /** Every option, with its default. Each is also a token. */
  defaults?: Options
  /**
   * Returns `true` or `undefined` for a valid value. Otherwise it returns a code, `{ code, tokens }`, a list of those,
   * or `false`, which means the first code in `messages`. Outside a request, `request` is `undefined`.
   */
  validate(value: unknown, options: Options, context: unknown, request?: RuleRequest): Returned
  /** Set this when `validate` returns a promise without being an `async` function. */
  async?: boolean
  /** The JSON Schema keywords that the rule implies. */
  jsonSchema?(options: Options): JsonSchema
}

const DEFINITION = {
  name: text.required(),
  messages: new Option(
    'an object with at least one message by code',
    (value) => isTextTable(value) && Object.keys(value).length > 0,
  ).required(),
  defaults: new Option('an object', isPlainObject),
  validate: func().required(),
  async: flag,
  jsonSchema: func(),
}

const anything = new Option<unknown>('anything', () => true)

/**
 * Creates a rule factory like the built-in ones, with messages, tokens and translation.
 *
 * @example
 * const startsWith = defineValidator({
 *   name: 'StartsWith',
 *   defaults: { prefix: 'PW-' },
 *   messages: { wrongPrefix: 'Start with %prefix%.' },
 *   validate: (value, { prefix }) => typeof value === 'string' && value.startsWith(prefix),
 * })
 */
export function defineValidator<
  const Code extends string,
  Returned extends ValidateResult<NoInfer<Code>> | PromiseLike<ValidateResult<NoInfer<Code>>>,
  Options extends object = Record<never, never>,
>(
  definition: ValidatorDefinition<Options, Code, Returned>,
): (options?: Partial<Options> & RuleOptions<Code>) => Rule<Returned extends PromiseLike<unknown> ? true : false> {
  resolveOptions('defineValidator()', DEFINITION, { ...definition })
  const { name, messages, defaults = {} } = definition
  const options = Object.fromEntries(Object.entries(defaults).map(([key, fallback]) => [key, anything.or(fallback)]))

  function toTestResult(returned: ValidateResult<string>): TestResult<string> {
    if (returned === true || returned === undefined || (Array.isArray(returned) && returned.length === 0))
      return undefined
    return returned || Object.keys(messages)[0]
  }

  const create = (resolved: object) => ({
    keywords: expectSync(definition.jsonSchema?.(resolved as Options), `jsonSchema() of ${name}`),
    test: (value: unknown, context: unknown, _source: InputSource, run: RunOptions | undefined) =>
      andThen(
        adoptThenable<ValidateResult<string>>(definition.validate(value, resolved as Options, context, run?.request)),
        toTestResult,
      ),
  })
  const isAsync = definition.async ?? isAsyncFunction(definition.validate)
  return (...args) => createRule({ name, messages, options, create, isAsync }, args) as Rule<never>
}
