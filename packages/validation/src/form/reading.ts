import type { InputEncoding } from '@pagewright/core'
import type { Entry, Field, ValueField } from '@pagewright/forms/internal'
import type { RunOptions } from '../validator/check.ts'

/**
 * Returns the field's value, `undefined` if it has none, or an `InvalidValue`. It may also return a promise of those.
 * `run` has an encoding only for input that comes from a request.
 */
export type Read = (raw: unknown, context: unknown, siblings: unknown, run: RunOptions | undefined) => unknown

/** What `form()` and `list()` add to their fields, because each of their members has rules of its own. */
export interface WithMembers {
  readonly isAsync: boolean
  /** Unlike that of a single value, it may also return an `InvalidValue` or a promise. */
  readValue(raw: unknown, run: RunOptions | undefined, context?: unknown, siblings?: unknown): unknown
  /** Only a list has this. It lets rules count the entries before any entry is checked. */
  listFilledEntries?(raw: unknown, run: RunOptions | undefined): Entry[]
  /** How many async checks the members would need. */
  countAsyncChecks(raw: unknown): number
}

/** A field of `@pagewright/forms` that `v.form()` can read with. */
export type ReadingField = Field & ValueField & Partial<WithMembers>

/** The issues that a field has without any rule. */
export interface Wording {
  /** The name of the field's factory, such as `text`. */
  readonly name: string
  /** The message of `isEmpty`. */
  readonly missing: string
  /** The code and the message for `UNREADABLE` input. A list has none, because it treats any value as one entry. */
  readonly unreadable?: readonly [code: string, message: string]
  /** A further code and message, for the unreadable input that passes the test. */
  readonly specialCase?: readonly [code: string, message: string, test: (raw: unknown, field: Field) => boolean]
}

/** Whether a browser sent the input from a form of ours, so that it may hold what the form put there. */
export function isFromForm(encoding: InputEncoding | undefined): boolean {
  return encoding === 'form' || encoding === 'query'
}
