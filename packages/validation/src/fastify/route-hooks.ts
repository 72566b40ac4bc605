import { andThen, type MaybePromise, toArray, toError } from '@pagewright/core'
import type { FastifyRequest, onSendHookHandler, preValidationHookHandler, RouteOptions } from 'fastify'
import { validateWith } from '../validator/any-schema.ts'
import { visitInTurn } from '../validator/in-order.ts'
import type { WordingFor } from './options.ts'
import { type RouteError, routeError, withIssues } from './route-error.ts'
import type { Part } from './route-schema.ts'

/**
 * Checks a route's Standard Schemas in a hook. Fastify's own validation step cannot: it does not show a validator the
 * request, drops the value of an async one, and answers 400 when one rejects.
 */
export function addHooks(route: RouteOptions, parts: readonly Part[], wordingFor: WordingFor): void {
  const errors = new WeakMap<FastifyRequest, RouteError>()

  function checkPart(request: FastifyRequest, part: Part): MaybePromise<boolean> {
    const schema = part.schemaFor(request)
    if (schema === undefined) return true
    return andThen(validateWith(schema, request[part.property], wordingFor(request)), (result) => {
      if (result.valid) (request as Record<Part['property'], unknown>)[part.property] = result.value
      else errors.set(request, routeError(result.issues, part, route.schemaErrorFormatter))
      return result.valid
    })
  }

  const validate: preValidationHookHandler = (request, _reply, done) => {
    function finish(): void {
      const error = errors.get(request)
      if (error && route.attachValidation) request.validationError = error
      done(route.attachValidation ? undefined : error)
    }
    // Fastify would take a failure without a reason for success.
    const fail = (thrown: unknown) => done(toError(thrown, `The validation of ${route.url}`))
    let checked: MaybePromise<void>
    try {
      checked = visitInTurn(parts, (part) => checkPart(request, part))
    } catch (thrown) {
      return fail(thrown)
    }
    if (checked instanceof Promise) checked.then(finish, fail)
    else finish()
  }

  const listIssues: onSendHookHandler = (request, reply, payload, done) => {
    const error = reply.statusCode >= 400 ? errors.get(request) : undefined
    done(null, error ? withIssues(payload, error) : payload)
  }

  // The route's own hooks may still prepare the input, and may compress the output.
  route.preValidation = [...toArray(route.preValidation ?? []), validate]
  route.onSend = [listIssues, ...toArray(route.onSend ?? [])]
}
