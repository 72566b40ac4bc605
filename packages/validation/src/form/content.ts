import type { InputEncoding } from '@pagewright/core'
import type { Description, TimeZone } from '@pagewright/forms/internal'
import type { WriteToken } from '../messages/raw-issue.ts'
import type { RunOptions } from '../validator/check.ts'
import type { JsonSchema, JsonSchemaRequest } from '../validator/json-schema.ts'

/** What `parse` returns for input of the wrong type, such as letters in a number field. */
export const UNREADABLE = Symbol('unreadable')

/**
 * Returns the field's value, `undefined` if it has none, or an `InvalidValue`. It may also return a promise of those.
 * `run` has an encoding only for input that comes from a request.
 */
export type Read = (raw: unknown, context: unknown, siblings: unknown, run: RunOptions | undefined) => unknown

/** A locale that a rule implies, or with `isLocalized` one that the app has asked for, by default the visitor's. */
export interface Notation {
  readonly locale?: string | undefined
  readonly isLocalized?: boolean
}

/**
 * A kind of field, such as text, checkbox or list: how it parses what browsers send. Forms and lists are groups, whose
 * members are other fields.
 */
export interface FieldKind {
  readonly name: string
  /** The code and the message for `UNREADABLE` input. A list has none, because it treats any value as one entry. */
  readonly unreadable?: readonly [code: string, message: string]
  /** A further code and message, for the unreadable input that passes the test. */
  readonly specialCase?: readonly [code: string, message: string, test: (raw: unknown) => boolean]
  /** The message of `isEmpty`. */
  readonly missing: string
  readonly isAsync?: boolean
  readonly isSecret?: boolean
  /** The value when nothing is sent. A checkbox sends nothing when unticked, which means false. */
  readonly valueWhenAbsent?: unknown
  /** Returns `undefined` for blank input. A group may also return an `InvalidValue` or a promise. */
  parse(raw: unknown, run: RunOptions | undefined, context?: unknown, siblings?: unknown): unknown
  /** For numbers: the same kind, typed as people write it in a locale. */
  localize?(notation: Notation): FieldKind
  /** For text: the same kind, whose text is then rewritten by this function. */
  readonly normalize?: ((this: FieldKind, rewrite: (text: string) => string) => FieldKind) | undefined
  /** For a kind whose values are written differently from one locale to the next. */
  readonly writeToken?: WriteToken | undefined
  /** Only `dateTime` has this. */
  readonly timeZone?: TimeZone
  /** Only lists have this. It returns the raw entries, so that rules can count them before any is validated. */
  listEntries?(raw: unknown, run: RunOptions | undefined): unknown[]
  /** Only groups have this. It returns how many async checks the members would need. */
  countAsyncChecks?(raw: unknown): number
  schema(request: JsonSchemaRequest): JsonSchema
  /** The kind in the words of `@pagewright/forms`, which decides what a blank, a tick, a number and a row are. */
  readonly description: Description
}

/** Whether a browser sent the input from a form of ours, so that it may hold what the form put there. */
export function isFromForm(encoding: InputEncoding | undefined): boolean {
  return encoding === 'form' || encoding === 'query'
}
