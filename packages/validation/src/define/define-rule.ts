import { isPlainObject, type MaybePromise, toArray } from '@pagewright/core'
import { describeValue, OptionError, UnknownCodeError, UsageError } from '../errors.ts'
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
import type { InputSource, RuleParts } from '../validator/check.ts'
import { Rule } from '../validator/rule.ts'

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

/** An error code, a code with details, or an issue from an inner rule. */
type Problem<Code> =
  Code | { code: Code; tokens?: Tokens; template?: string | undefined; path?: Path | undefined } | RawIssue

/** What a rule's `test` returns: `undefined` for a valid value, and otherwise one problem or a list of them. */
export type TestResult<Code> = undefined | Problem<Code> | Problem<Code>[]

export interface RuleImplementation<Code> extends Omit<RuleParts, 'check'> {
  test(value: unknown, context: unknown, source: InputSource): MaybePromise<TestResult<Code>>
  /** Every option is a token in messages. These are further tokens, or replace the text of an option. */
  tokens?: Tokens
}

export interface Definition<
  Table = OptionTable,
  Code extends string = string,
  Main = string,
  Aliases = Record<string, string>,
> {
  /** The name in the registry. */
  name: string
  options?: Table
  /** The option that may be passed alone, in place of the object. */
  main?: Main
  /** Other names that Laminas has for an option. */
  aliases?: Aliases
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

export type Factory<Arg, Async extends boolean> = (Record<never, never> extends Arg
  ? (options?: Arg) => Rule<Async>
  : (options: Arg) => Rule<Async>) & {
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
  >(
    typed: Definition<Table, Code, Main, Aliases>,
  ) => {
    const definition = { ...typed, isAsync } as unknown as Definition
    const factory = (given: unknown) => createRule(definition, given)
    return Object.assign(factory, { definition }) as unknown as Factory<Argument<Table, Code, Main, Aliases>, Async>
  }
}

/** Creates the factory of a built-in rule. */
export const defineRule = createDefiner(false)
export const defineAsyncRule = createDefiner(true)

/** Checks the options once, and creates a rule that turns the results of `test` into issues. */
export function createRule(definition: Definition, argument: unknown): Rule {
  const { name } = definition
  const given = normalizeArgument(definition, argument)
  const resolved = resolveOptions(name, { ...definition.options, ...COMMON_OPTIONS }, given)
  const { messages, message, valueObscured, translator, translatorEnabled, continueIfEmpty, ...options } = resolved
  const { test, tokens, ...parts } = definition.create(options, (option, problem) => {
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

  return new Rule({
    ...parts,
    isAsync: definition.isAsync || parts.isAsync,
    runsOnBlank: continueIfEmpty ?? parts.runsOnBlank,
    check(value, context, source) {
      const result = test(value, context, source)
      if (result === undefined) return undefined
      return result instanceof Promise ? toRawIssuesLater(result, value) : toRawIssues(result, value)
    },
  })
}

function normalizeArgument({ name, main, aliases = {} }: Definition, argument: unknown): Record<string, unknown> {
  if (argument === undefined || argument === null) return {}
  if (isPlainObject(argument)) {
    const renamed = Object.entries(argument).map(([key, value]) => [
      Object.hasOwn(aliases, key) ? aliases[key] : key,
      value,
    ])
    return Object.fromEntries(renamed)
  }
  if (main === undefined) throw new UsageError(name, `takes an object of options, not ${describeValue(argument)}`)
  return { [main]: argument }
}

function toRawIssue(problem: Problem<string>, value: unknown, messageConfig: MessageConfig): RawIssue {
  if (problem instanceof RawIssue) return problem
  const { code, tokens, template, path } = typeof problem === 'string' ? { code: problem } : problem
  if (!Object.hasOwn(messageConfig.templates, code)) throw new UnknownCodeError(messageConfig.rule, code)
  const issue = new RawIssue(
    template ? { ...messageConfig, templates: { [code]: template } } : messageConfig,
    code,
    value,
    tokens,
  )
  if (path) issue.path = [...path]
  return issue
}
