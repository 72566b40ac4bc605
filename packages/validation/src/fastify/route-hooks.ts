import { andThen, type MaybePromise, toArray, toError } from '@pagewright/core'
import type { FastifyRequest, onSendHookHandler, preValidationHookHandler, RouteOptions } from 'fastify'
import { validateWith } from '../validator/any-schema.ts'
import { forEachInOrder } from '../validator/in-order.ts'
import { findInputEncoding } from './encoding.ts'
import type { GetMessageOptions } from './options.ts'
import { addIssuesToBody, createRouteError, type RouteError } from './route-error.ts'
import type { RequestPart } from './route-schema.ts'

/**
 * Checks a route's Standard Schemas in a hook. Fastify's own validation step is not suitable: it does not pass the
 * request to a validator, it drops the value of an async validator, and it answers 400 when a validator rejects.
 */
export function addHooks(
  route: RouteOptions,
  parts: readonly RequestPart[],
  getMessageOptions: GetMessageOptions,
): void {
  const errors = new WeakMap<FastifyRequest, RouteError>()

  function checkPart(request: FastifyRequest, part: RequestPart): MaybePromise<boolean> {
    const schema = part.findSchema(request)
    if (schema === undefined) return true
    const input = request[part.property]
    const options = getMessageOptions(request, findInputEncoding(request, input))
    return andThen(validateWith(schema, input, options), (result) => {
      if (result.valid) (request as Record<RequestPart['property'], unknown>)[part.property] = result.value
      else errors.set(request, createRouteError(result.issues, part, route.schemaErrorFormatter))
      return result.valid
    })
  }

  const validate: preValidationHookHandler = (request, _reply, done) => {
    function finish(): void {
      const error = errors.get(request)
      if (error && route.attachValidation) request.validationError = error
      done(route.attachValidation ? undefined : error)
    }
    // Fastify treats `done(undefined)` as success, so whatever was thrown must become an error.
    const fail = (thrown: unknown) => done(toError(thrown, `The validation of ${route.url}`))
    let checked: MaybePromise<void>
    try {
      checked = forEachInOrder(parts, (part) => checkPart(request, part))
    } catch (thrown) {
      return fail(thrown)
    }
    if (checked instanceof Promise) checked.then(finish, fail)
    else finish()
  }

  const listIssues: onSendHookHandler = (request, reply, payload, done) => {
    const error = reply.statusCode >= 400 ? errors.get(request) : undefined
    done(null, error ? addIssuesToBody(payload, error) : payload)
  }

  // We validate after the route's own hooks, which may prepare the input. We add the issues before its own onSend
  // hooks, which may compress the body.
  route.preValidation = [...toArray(route.preValidation ?? []), validate]
  route.onSend = [listIssues, ...toArray(route.onSend ?? [])]
}
