import { type MaybePromise, toArray } from '@pagewright/core'
import { OptionError, UnknownCodeError } from '../errors.ts'
import type { Path } from '../messages/issue.ts'
import { type Translator, translatorOption } from '../messages/options.ts'
import { type MessageConfig, RawIssue, type Tokens } from '../messages/raw-issue.ts'
import { mergeTemplates } from '../messages/templates.ts'
import type { RejectOption } from '../options/checks.ts'
import {
  flag,
  type GivenOptions,
  isTextTable,
  Option,
  type OptionTable,
  type OptionValue,
  type ResolvedOptions,
  resolveOptions,
} from '../options/option.ts'
import type { InputSource, RuleParts, RunOptions } from '../validator/check.ts'
import { fromKeywords, type JsonSchema, type RuleConstraint, toKeywords } from '../validator/json-schema.ts'
import { Rule } from '../validator/rule.ts'
import { parseArguments, type Signature } from './arguments.ts'

/** The options that every rule takes. */
export interface RuleOptions<Code extends string = string> {
  /** Your own messages by code, with `%value%` and the rule's tokens. */
  messages?: Partial<Record<Code, string>> | undefined
  /** One message for every code that `messages` leaves out. */
  message?: string | undefined
  /** Prints `%value%` as asterisks. */
  valueObscured?: boolean | undefined
  /** Replaces the default translator. With `null`, messages stay as they are written. */
  translator?: Translator | null | undefined
  /** `false` is the same as `translator: null`. */
  translatorEnabled?: boolean | undefined
  /** Also runs the rule, on `undefined`, when an optional field is left blank. */
  continueIfEmpty?: boolean | undefined
}

const COMMON_OPTIONS = {
  messages: new Option<Record<string, string>>('an object of messages by code', isTextTable),
  message: new Option<string>('a string', (value) => typeof value === 'string'),
  valueObscured: flag,
  translator: translatorOption,
  translatorEnabled: flag,
  continueIfEmpty: flag,
}

interface ProblemDetails<Code> {
  code: Code
  tokens?: Tokens
  /** Replaces the message. */
  template?: string | undefined
  /** Replaces the message, unless the app has written its own. */
  defaultTemplate?: string | undefined
  path?: Path | undefined
}

/** An error code, a code with details, or an issue from an inner rule. */
type Problem<Code> = Code | ProblemDetails<Code> | RawIssue

/** What a rule's `test` returns: `undefined` for a valid value, and otherwise one problem or a list of them. */
export type TestResult<Code> = undefined | Problem<Code> | Problem<Code>[]

export interface RuleImplementation<Code> extends Omit<RuleParts, 'check' | 'constraints' | 'schema'> {
  /** What every value that passes is known to satisfy. It goes into a form's controls and into JSON Schema. */
  constraints?: readonly RuleConstraint[]
  /** For a rule of the app, which states its constraints in JSON Schema instead. */
  keywords?: JsonSchema | undefined
  test(
    value: unknown,
    context: unknown,
    source: InputSource,
    run: RunOptions | undefined,
  ): MaybePromise<TestResult<Code>>
  /** Every option is a token in messages. These are further tokens, or replace the text of an option. */
  tokens?: Tokens
}

export interface Definition<
  Table = OptionTable,
  Code extends string = string,
  Main = string,
  Aliases = Record<string, string>,
  Order = readonly string[],
> extends Signature<Table, Main, Aliases, Order> {
  messages: Record<Code, string>
  /** The tokens that are not options, for the reference. */
  tokens?: string[]
  /** The option that holds other rules. An app's registry resolves the names in it. */
  innerRulesOption?: string
  /** Whether the rule is async whatever its options are. */
  isAsync?: boolean
  create(options: ResolvedOptions<Table>, rejectOption: RejectOption): RuleImplementation<NoInfer<Code>>
}

type Argument<Table, Code extends string, Main extends keyof Table, Aliases extends Record<string, keyof Table>> =
  | (GivenOptions<Table> & RuleOptions<Code> & { [K in keyof Aliases]?: OptionValue<Table[Aliases[K]]> })
  | OptionValue<Table[Main]>

type ValuesInOrder<Table, Order> = { -readonly [At in keyof Order]: OptionValue<Table[Order[At] & keyof Table]> }

/** The positional arguments, as in `between(1, 10)`. The first is required, and so is the second if its option is. */
type Positional<Table, Order> = Order extends readonly [infer First, infer Second, ...infer Rest]
  ? Table[Second & keyof Table] extends { presence: 'required' }
    ? [...ValuesInOrder<Table, [First, Second]>, ...Partial<ValuesInOrder<Table, Rest>>]
    : [...ValuesInOrder<Table, [First]>, ...Partial<ValuesInOrder<Table, [Second, ...Rest]>>]
  : never

export type Factory<Arg, Async extends boolean, Args extends unknown[] = never> = ([Args] extends [never]
  ? unknown
  : (...args: Args | [Args]) => Rule<Async>) &
  (Record<never, never> extends Arg ? (options?: Arg) => Rule<Async> : (options: Arg) => Rule<Async>) & {
    /** @internal */
    readonly definition: Definition
  }

/** The object form of a factory's argument. */
export type FactoryOptions<F extends (options: never) => unknown> = Extract<
  NonNullable<Parameters<F>[0]>,
  { valueObscured?: unknown }
>

function createDefiner<Async extends boolean>(isAsync: Async) {
  return <
    Code extends string,
    Table extends OptionTable = Record<never, never>,
    Main extends keyof Table = never,
    const Aliases extends Record<string, keyof Table> = Record<never, never>,
    const Order extends readonly (keyof Table)[] = [],
  >(
    typed: Definition<Table, Code, Main, Aliases, Order>,
  ) => {
    const definition = { ...typed, isAsync } as unknown as Definition
    const factory = (...args: unknown[]) => createRule(definition, args)
    return Object.assign(factory, { definition }) as unknown as Factory<
      Argument<Table, Code, Main, Aliases>,
      Async,
      Positional<Table, Order>
    >
  }
}

/** Creates the factory of a built-in rule. */
export const defineRule = createDefiner(false)
export const defineAsyncRule = createDefiner(true)

/** Checks the options once, and creates a rule that turns the results of `test` into issues. */
export function createRule(definition: Definition, args: readonly unknown[]): Rule {
  const { name } = definition
  const given = parseArguments(definition, args)
  const resolved = resolveOptions(name, { ...definition.options, ...COMMON_OPTIONS }, given)
  const { messages, message, valueObscured, translator, translatorEnabled, continueIfEmpty, ...options } = resolved
  const {
    test,
    tokens,
    constraints = [],
    keywords,
    ...parts
  } = definition.create(options, (option, problem) => {
    throw new OptionError(option, name, problem)
  })
  const messageConfig: MessageConfig = {
    rule: name,
    templates: mergeTemplates(name, definition.messages, messages, message),
    defaults: definition.messages,
    tokens: { ...options, ...tokens },
    valueObscured,
    translator: given.translator === null || translatorEnabled === false ? null : translator,
  }

  function toRawIssues(result: TestResult<string>, value: unknown): RawIssue[] | undefined {
    if (typeof result === 'string') return [toRawIssue(result, value, messageConfig)]
    return result && toArray(result).map((problem) => toRawIssue(problem, value, messageConfig))
  }
  const toRawIssuesLater = async (result: Promise<TestResult<string>>, value: unknown) =>
    toRawIssues(await result, value)

  return new Rule(
    {
      ...parts,
      constraints: keywords ? fromKeywords(keywords) : constraints,
      schema: keywords ?? toKeywords(constraints),
      isAsync: definition.isAsync || parts.isAsync,
      runsOnBlank: continueIfEmpty ?? parts.runsOnBlank,
      check(value, context, source, run) {
        const result = test(value, context, source, run)
        if (result === undefined) return undefined
        return result instanceof Promise ? toRawIssuesLater(result, value) : toRawIssues(result, value)
      },
    },
    { options: resolved, templates: messageConfig.templates },
  )
}

function toRawIssue(problem: Problem<string>, value: unknown, messageConfig: MessageConfig): RawIssue {
  if (problem instanceof RawIssue) return problem
  const details: ProblemDetails<string> = typeof problem === 'string' ? { code: problem } : problem
  const { code, tokens, path } = details
  if (!Object.hasOwn(messageConfig.templates, code)) throw new UnknownCodeError(messageConfig.rule, code)
  const issue = new RawIssue(chooseMessage(details, messageConfig), code, value, tokens)
  if (path) issue.path = [...path]
  return issue
}

function chooseMessage(
  { code, template, defaultTemplate }: ProblemDetails<string>,
  config: MessageConfig,
): MessageConfig {
  if (template) return { ...config, templates: { [code]: template } }
  if (!defaultTemplate || config.templates[code] !== config.defaults?.[code]) return config
  const templates = { [code]: defaultTemplate }
  return { ...config, templates, defaults: templates }
}
