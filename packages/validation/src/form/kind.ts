import type { JsonSchema, JsonSchemaRequest } from '../validator/json-schema.ts'

/** What `parse` returns for input of the wrong type, such as letters in a number field. */
export const UNREADABLE = Symbol('unreadable')

/**
 * Returns the field's value, `undefined` if it has none, or an `InvalidValue`. It may also return a promise of those.
 */
export type Read = (raw: unknown, context: unknown, siblings: unknown) => unknown

/**
 * A kind of field, such as text, checkbox or list: how it parses what browsers send. Forms and lists are groups, whose
 * members are other fields.
 */
export interface FieldKind {
  readonly name: string
  /** The code and the message for `UNREADABLE` input. A list has none, because it treats any value as one entry. */
  readonly unreadable?: readonly [code: string, message: string]
  /** The message of `isEmpty`. */
  readonly missing: string
  readonly isAsync?: boolean
  readonly isSecret?: boolean
  /** The value when nothing is sent. A checkbox sends nothing when unticked, which means false. */
  readonly valueWhenAbsent?: unknown
  /** Returns `undefined` for blank input. A group may also return an `InvalidValue` or a promise. */
  parse(raw: unknown, context?: unknown, siblings?: unknown): unknown
  /** Only groups have this. It tells whether all members are blank, without validating them. */
  isBlank?(raw: unknown): boolean
  /** Only lists have this. It returns the raw entries, so that rules can count them before any is validated. */
  listEntries?(raw: unknown): unknown[] | undefined
  /** Only groups have this. It returns how many async checks the members would need. */
  countAsyncChecks?(raw: unknown): number
  schema(request: JsonSchemaRequest): JsonSchema
}

export function isBlankText(raw: unknown): boolean {
  return raw === undefined || raw === null || (typeof raw === 'string' && raw.trim() === '')
}
