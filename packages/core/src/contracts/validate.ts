// How pages and forms use the validation plugin, if it is registered.
import type { SchemaResult, StandardSchema } from '../schema/standard.ts'

/**
 * How input was sent. In a `form` post a missing checkbox is unticked. A `query` may come from a link, so what is
 * missing from it has no value. `data`, such as JSON, already has its types.
 */
export type InputEncoding = 'form' | 'query' | 'data'

/**
 * A request method that does the same as `request.validate`, with messages in the visitor's language. It is a symbol
 * because an app may have its own, unrelated `request.validate`.
 */
export const VALIDATE: unique symbol = Symbol.for('pagewright.validate')

export interface ValidatingRequest {
  [VALIDATE]?(schema: StandardSchema, input: unknown, encoding: InputEncoding): Promise<SchemaResult<unknown>>
}

/** The `vendor` of our own schemas. */
export const VENDOR = 'pagewright'
