// From validation to pages and forms.
import type { SchemaResult, StandardSchema } from '../schema/standard.ts'

/**
 * How input was sent. In a `form` post a missing checkbox is unticked. A `query` may come from a link, so what is
 * missing from it has no value. `data`, such as JSON, already has its types.
 */
export type InputEncoding = 'form' | 'query' | 'data'

/** On a request. It is `request.validate`, which words issues in the visitor's language. An app may have its own of that name. */
export const VALIDATE: unique symbol = Symbol.for('pagewright.validate')

export interface ValidatingRequest {
  [VALIDATE]?(schema: StandardSchema, input: unknown, encoding: InputEncoding): Promise<SchemaResult<unknown>>
}

/** The `vendor` of our own schemas. */
export const VENDOR = 'pagewright'
