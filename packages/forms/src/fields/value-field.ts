// Another library's schema gets input that `Field.read()` has converted, and refuses what is wrong with it. The forms of
// the validation package have no such schema behind them, so there the field itself refuses input of the wrong type.
import type { InputEncoding } from '@pagewright/core'
import type { TimeZone } from '../formats/time-zones.ts'
import type { Constraint } from './constraints.ts'

/** What `readValue()` returns for input of the wrong type, such as letters in a number field. */
export const UNREADABLE = Symbol('unreadable')

/** A value, `undefined` for a blank, or `UNREADABLE`. */
export type ReadResult<Value> = Value | undefined | typeof UNREADABLE

export interface ReadOptions {
  /** Only input that comes from a request has one. */
  readonly encoding?: InputEncoding | undefined
  /** The visitor's locale. Read it only if the field follows it, because that makes the response vary by language. */
  readonly locale?: string | undefined
}

/** The further parts of a kind that `v.form()` offers. */
export interface ValueField<Value = unknown> {
  /** Reads text from a browser, or a value from JSON or from the app. */
  readValue(raw: unknown, options: ReadOptions | undefined): ReadResult<Value>
  /** Of the constraints that the field's rules state, those that its control is to show. */
  selectConstraints(stated: readonly Constraint[]): readonly Constraint[]
  /** The JSON Schema of the value, without that of any rule. */
  toJsonSchema(request: { readonly side: 'input' | 'output' }): Record<string, unknown>

  /** For a kind that has a value even when nothing is sent, as an unticked checkbox is `false`. */
  readonly valueWhenAbsent?: Value
  /** For a kind whose value no message may quote. */
  readonly isSecret?: boolean
  /** For text that a rule may rewrite, as `digits()` rewrites the digits of other scripts. */
  readonly isRewritable?: boolean
  /** For a time, which a rule for numbers would always refuse. */
  readonly isTime?: boolean
  /** For a kind that is typed in a zone. Rules read their bounds in the same zone. */
  readonly timeZone?: TimeZone
  /** Writes a rule's bound for a message, as the visitor would write it. `undefined` leaves the bound as it is. */
  readonly formatBound?: ((bound: unknown, options: ReadOptions) => string | undefined) | undefined
}

/** The first step of `readValue()` for a kind that is sent only as text. */
export function trimText(raw: unknown): ReadResult<string> {
  if (typeof raw === 'string') return raw.trim() || undefined
  return raw === undefined || raw === null ? undefined : UNREADABLE
}
