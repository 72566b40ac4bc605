import type { Infer, StandardSchema } from '@pagewright/core'
import type { FastifyTypeProvider } from 'fastify'
import type { Issue } from '../messages/issue.ts'
import type { Registry } from '../registry/registry.ts'
import type { Result } from '../validator/result.ts'
import type { AnyAsync, MaybeAsync } from '../validator/validator.ts'

/**
 * Types `request.body`, `query`, `params` and `headers` from any Standard Schema.
 *
 * @example
 * const app = Fastify().withTypeProvider<ValidationTypeProvider>()
 */
export interface ValidationTypeProvider extends FastifyTypeProvider {
  readonly validator: this['schema'] extends StandardSchema ? Infer<this['schema']> : unknown
  readonly serializer: this['schema'] extends StandardSchema ? Infer<this['schema']> : unknown
}

declare module 'fastify' {
  interface FastifyInstance {
    validators: Registry
  }

  interface FastifyRequest {
    /** Checks `input`, by default the body, with messages in the visitor's language. Invalid input never throws. */
    validate<Schema extends StandardSchema>(
      schema: Schema,
      input?: unknown,
    ): MaybeAsync<Result<Infer<Schema>>, AnyAsync<Schema>>
  }

  interface FastifyError {
    /** Every issue, when a Standard Schema of the route refused the request. */
    issues?: Issue[]
  }
}
