import { isPlainObject, type MaybePromise, toArray } from '@pagewright/core'
import { OptionError, shown, UnknownCodeError, UsageError } from '../errors.ts'
import type { Path } from '../messages/issue.ts'
import { type Translator, translatorOption } from '../messages/options.ts'
import { Failure, type Tokens, type Voice } from '../messages/raw-issue.ts'
import { templatesOf } from '../messages/templates.ts'
import {
  flag,
  type Given,
  isTextTable,
  Option,
  type OptionTable,
  type Settled,
  settle,
  type TypeOf,
} from '../options/option.ts'
import type { Refuse } from '../options/refuse.ts'
import type { RuleParts, Source } from '../validator/check.ts'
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

type Finding<Code> =
  Code | { code: Code; tokens?: Tokens; template?: string | undefined; path?: Path | undefined } | Failure

/** Nothing for a valid value. Otherwise a code, a code with tokens, an inner rule's failure, or a list of them. */
export type Verdict<Code> = undefined | Finding<Code> | Finding<Code>[]

export interface Behaviour<Code> extends Omit<RuleParts, 'check'> {
  test(value: unknown, context: unknown, source: Source): MaybePromise<Verdict<Code>>
  /** Each option is a token. These are added, or replace an option's plain text. */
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
  /** Async whatever the options. */
  isAsync?: boolean
  create(options: Settled<Table>, refuse: Refuse): Behaviour<NoInfer<Code>>
}

type Argument<Table, Code extends string, Main extends keyof Table, Aliases extends Record<string, keyof Table>> =
  (Given<Table> & RuleOptions<Code> & { [K in keyof Aliases]?: TypeOf<Table[Aliases[K]]> }) | TypeOf<Table[Main]>

export type Factory<Arg, Async extends boolean> = (Record<never, never> extends Arg
  ? (options?: Arg) => Rule<Async>
  : (options: Arg) => Rule<Async>) & {
  /** @internal */
  readonly definition: Definition
}

/** The object form of a factory's argument. */
export type OptionsOf<F extends (options: never) => unknown> = Extract<
  NonNullable<Parameters<F>[0]>,
  { valueObscured?: unknown }
>

function definer<Async extends boolean>(isAsync: Async) {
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

/** Makes the factory of a built-in rule. */
export const defineRule = definer(false)
export const defineAsyncRule = definer(true)

export function createRule(definition: Definition, argument: unknown): Rule {
  const { name } = definition
  const given = optionsFrom(definition, argument)
  const settled = settle(name, { ...definition.options, ...COMMON_OPTIONS }, given)
  const { messages, message, valueObscured, translator, translatorEnabled, continueIfEmpty, ...options } = settled
  const { test, tokens, ...parts } = definition.create(options, (option, problem) => {
    throw new OptionError(option, name, problem)
  })
  const voice: Voice = {
    rule: name,
    templates: templatesOf(name, definition.messages, messages, message),
    defaults: definition.messages,
    tokens: { ...options, ...tokens },
    valueObscured,
    translator: given.translator === null || translatorEnabled === false ? null : translator,
  }

  function explain(verdict: Verdict<string>, value: unknown): Failure[] | undefined {
    if (typeof verdict === 'string') return [failureOf(verdict, value, voice)]
    return verdict && toArray(verdict).map((finding) => failureOf(finding, value, voice))
  }
  const explainLater = async (verdict: Promise<Verdict<string>>, value: unknown) => explain(await verdict, value)

  return new Rule({
    ...parts,
    isAsync: definition.isAsync || parts.isAsync,
    runsOnBlank: continueIfEmpty ?? parts.runsOnBlank,
    check(value, context, source) {
      const verdict = test(value, context, source)
      if (verdict === undefined) return undefined
      return verdict instanceof Promise ? explainLater(verdict, value) : explain(verdict, value)
    },
  })
}

function optionsFrom({ name, main, aliases = {} }: Definition, argument: unknown): Record<string, unknown> {
  if (argument === undefined || argument === null) return {}
  if (isPlainObject(argument)) {
    const renamed = Object.entries(argument).map(([key, value]) => [
      Object.hasOwn(aliases, key) ? aliases[key] : key,
      value,
    ])
    return Object.fromEntries(renamed)
  }
  if (main === undefined) throw new UsageError(name, `takes an object of options, not ${shown(argument)}`)
  return { [main]: argument }
}

function failureOf(finding: Finding<string>, value: unknown, voice: Voice): Failure {
  if (finding instanceof Failure) return finding
  const { code, tokens, template, path } = typeof finding === 'string' ? { code: finding } : finding
  if (!Object.hasOwn(voice.templates, code)) throw new UnknownCodeError(voice.rule, code)
  const failure = new Failure(template ? { ...voice, templates: { [code]: template } } : voice, code, value, tokens)
  if (path) failure.path = [...path]
  return failure
}
