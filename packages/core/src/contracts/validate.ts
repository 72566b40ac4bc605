// From validation to pages.
import type { SchemaResult, StandardSchema } from '../schema/standard.ts'

/** On a request. It is `request.validate`, which words issues in the visitor's language. An app may have its own of that name. */
export const VALIDATE: unique symbol = Symbol.for('pagewright.validate')

export interface ValidatingRequest {
  [VALIDATE]?(schema: StandardSchema, input: unknown): Promise<SchemaResult<unknown>>
}

/** The `vendor` of our own schemas. */
export const VENDOR = 'pagewright'
