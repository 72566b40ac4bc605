// How pages uses the validation plugin, if it is registered.
import type { SchemaResult, StandardSchema } from '../schema/standard.ts'

/**
 * A request method that does the same as `request.validate`, with messages in the visitor's language. It is a symbol
 * because an app may have its own, unrelated `request.validate`.
 */
export const VALIDATE: unique symbol = Symbol.for('pagewright.validate')

export interface ValidatingRequest {
  [VALIDATE]?(schema: StandardSchema, input: unknown): Promise<SchemaResult<unknown>>
}

/** The `vendor` of our own schemas. */
export const VENDOR = 'pagewright'
