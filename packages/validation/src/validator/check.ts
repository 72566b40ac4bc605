import type { InputEncoding, MaybePromise } from '@pagewright/core'
import type { Constraint, TimeZone } from '@pagewright/forms/internal'
import type { FastifyRequest } from 'fastify'
import type { MessageOptions } from '../messages/options.ts'
import type { RawIssue } from '../messages/raw-issue.ts'
import type { JsonSchema } from './json-schema.ts'

/** Where a value comes from. */
export interface InputSource {
  /** Whether a string may be a file path. That is so only when the app itself calls the rule, never for a request. */
  readonly allowsPaths: boolean
  /**
   * In a form, parses another field's raw value in the way that this field parses its own, so the two can be compared.
   */
  readonly read?: (raw: unknown, run: RunOptions | undefined) => unknown
  /** For a `dateTime` field: the zone in which it is typed. */
  readonly timeZone?: TimeZone | undefined
  /** For a `decimal` field: its text has been read already, and has a point whatever the locale. */
  readonly isDecimal?: boolean | undefined
}

// biome-ignore lint/suspicious/noExplicitAny: a rule can be used on any route, and so cannot know these types
type Values = Record<string, any>

/** The request, as a rule of the app gets it. */
export type RuleRequest = FastifyRequest<{ Params: Values; Querystring: Values; Body: Values }>

/** What a request adds to the options of a validation. */
export interface RunOptions extends MessageOptions {
  readonly encoding?: InputEncoding | undefined
  readonly request?: RuleRequest | undefined
}

/** Returns `undefined` for a valid value, so that the usual case allocates nothing. */
export type Check = (
  value: unknown,
  context: unknown,
  source: InputSource,
  run: RunOptions | undefined,
) => MaybePromise<RawIssue[] | undefined>

/** A rule's check, and what chains, fields and lists need to know in order to run it. */
export interface RuleParts {
  readonly check: Check
  readonly isAsync?: boolean | undefined
  /** For an async rule that contains other rules: how many async checks this value would need. */
  readonly countAsyncChecks?: ((value: unknown) => number) | undefined
  /** What every value that passes is known to satisfy. A form shows these in its controls, for the browser to check. */
  readonly constraints?: readonly Constraint[] | undefined
  /** The rule in JSON Schema. It follows from `constraints`, unless the app has written it in `defineValidator()`. */
  readonly schema?: JsonSchema | undefined
  /** Whether the rule also runs, on `undefined`, when an optional field is left blank. */
  readonly runsOnBlank?: boolean | undefined
  /** Whether the rule only counts entries. A list runs such a rule before it checks the entries themselves. */
  readonly onlyCounts?: boolean | undefined
  /** For a rule that compares only numbers: the rule that does the same for dates and times. */
  readonly ruleForDates?: string | undefined
  /** For a rule about numbers: the locale in which a number field with this rule is typed. */
  readonly locale?: string | undefined
  /** A text field with this rule rewrites its text in this way, before any of its rules sees it. */
  readonly normalize?: ((text: string) => string) | undefined
  /** For a rule of a whole form: the only fields that have to be valid for it to run. */
  readonly reads?: readonly string[] | undefined
}
