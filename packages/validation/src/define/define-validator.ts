import { adoptThenable, andThen, isPlainObject } from '@pagewright/core'
import { expectSync } from '../errors.ts'
import { flag, func, isTextTable, Option, settle, text } from '../options/option.ts'
import type { JsonSchema } from '../validator/json-schema.ts'
import type { Rule } from '../validator/rule.ts'
import { isAsyncFunction } from '../values/async.ts'
import { createRule, type RuleOptions, type Verdict } from './define-rule.ts'

type Finding<Code> = Code | { code: Code; tokens?: Record<string, unknown> }
type Answer<Code> = boolean | undefined | Finding<Code> | Finding<Code>[]

export interface ValidatorDefinition<Options, Code extends string, Returned> {
  name: string
  /** A message for each failure code. */
  messages: Record<Code, string>
  /** Every option, with its default. Each is also a token. */
  defaults?: Options
  /** Gives `true` or nothing for a valid value; else a code, `{ code, tokens }`, a list of those, or `false` for the first code. */
  validate(value: unknown, options: Options, context: unknown): Returned
  /** Set this when `validate` gives a promise without being an `async` function. */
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
 * Makes a factory like the built-in ones, with messages, tokens and translation.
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
  Returned extends Answer<NoInfer<Code>> | PromiseLike<Answer<NoInfer<Code>>>,
  Options extends object = Record<never, never>,
>(
  definition: ValidatorDefinition<Options, Code, Returned>,
): (options?: Partial<Options> & RuleOptions<Code>) => Rule<Returned extends PromiseLike<unknown> ? true : false> {
  settle('defineValidator()', DEFINITION, { ...definition })
  const { name, messages, defaults = {} } = definition
  const options = Object.fromEntries(Object.entries(defaults).map(([key, fallback]) => [key, anything.or(fallback)]))

  function verdictOf(answer: Answer<string>): Verdict<string> {
    if (answer === true || answer === undefined || (Array.isArray(answer) && answer.length === 0)) return undefined
    return answer || Object.keys(messages)[0]
  }

  const create = (settled: object) => ({
    schema: expectSync(definition.jsonSchema?.(settled as Options), `jsonSchema() of ${name}`),
    test: (value: unknown, context: unknown) =>
      andThen(adoptThenable<Answer<string>>(definition.validate(value, settled as Options, context)), verdictOf),
  })
  const isAsync = definition.async ?? isAsyncFunction(definition.validate)
  return (given) => createRule({ name, messages, options, create, isAsync }, given) as Rule<never>
}
