import type { MaybePromise } from '@pagewright/core'
import type { Failure } from '../messages/raw-issue.ts'
import type { JsonSchema } from './json-schema.ts'

/** Where a value comes from. */
export interface Source {
  /** Only a string that the program itself passes to a rule may name a file. */
  readonly allowsPaths: boolean
  /** In a form: reads another raw value as this field reads its own, so that the two compare alike. */
  readonly read?: (raw: unknown) => unknown
}

/** Gives nothing for a valid value, so that the usual case allocates nothing. */
export type Check = (value: unknown, context: unknown, source: Source) => MaybePromise<Failure[] | undefined>

export interface RuleParts {
  readonly check: Check
  readonly isAsync?: boolean | undefined
  /** For an async rule with inner rules: how many values in this one they would check. */
  readonly countWaits?: ((value: unknown) => number) | undefined
  readonly schema?: JsonSchema | undefined
  /** Also runs, on `undefined`, when an optional field is left blank. */
  readonly runsOnBlank?: boolean | undefined
  /** Only counts entries, so a list runs it before it spends work on each of them. */
  readonly onlyCounts?: boolean | undefined
}
