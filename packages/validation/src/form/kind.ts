import type { JsonSchema, JsonSchemaRequest } from '../validator/json-schema.ts'

/** What a kind gives for raw input that is not of its kind. */
export const UNREADABLE = Symbol('unreadable')

/** Gives the field's value, `undefined` when it has none, or a `Rejection`; or a promise of one of those. */
export type Read = (raw: unknown, context: unknown, siblings: unknown) => unknown

/** What sets one kind of field apart: how it reads what browsers send. */
export interface Kind {
  readonly name: string
  /** The code and the message for input that is `UNREADABLE`. A list can read anything. */
  readonly unreadable?: readonly [code: string, message: string]
  /** The message of `isEmpty`. */
  readonly missing: string
  readonly isAsync?: boolean
  readonly isSecret?: boolean
  /** The value when nothing is sent, for a kind whose silence is an answer. */
  readonly silence?: unknown
  /** Gives `undefined` for blank input. A kind with members may also give a `Rejection`, or a promise. */
  parse(raw: unknown, context?: unknown, siblings?: unknown): unknown
  /** For a kind with members, which must know this without validating them. */
  isBlank?(raw: unknown): boolean
  /** For a list: the entries that its counting rules see before any is read. */
  entriesOf?(raw: unknown): unknown[] | undefined
  /** For a kind with members: how many of them an async rule would check. */
  countWaits?(raw: unknown): number
  schema(request: JsonSchemaRequest): JsonSchema
}

export function isBlankText(raw: unknown): boolean {
  return raw === undefined || raw === null || (typeof raw === 'string' && raw.trim() === '')
}
