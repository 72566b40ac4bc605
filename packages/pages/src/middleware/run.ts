import { adoptThenable, andThen, isError } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { MiddlewareError } from '../errors.ts'
import { flattenMiddleware, type Layer, type MiddlewareFunction, type Next } from '../page/middleware.ts'
import { catchResponse } from '../page/responses.ts'
import { hasErrorStatus } from '../send/http-error.ts'
import { suppressRejections } from '../send/rejections.ts'
import type { Steps } from '../timing/steps.ts'
import { creditValues } from './guard-values.ts'
import { markPassed } from './guards.ts'
import { getService } from './services.ts'

/** The request and reply that a chain of middleware is running for. */
export interface MiddlewareContext {
  readonly request: FastifyRequest
  readonly reply: FastifyReply
  /** Set while the request is being timed or traced. */
  readonly steps?: Steps | undefined
  /** The page whose middleware this is. A pipe has none. */
  readonly page?: object
  /** Whether something has called `reply.send()`. */
  hasResponded(): boolean
}

/** A service can be a list of middleware that names more services. This limit stops a list that contains itself. */
const MAX_SERVICE_DEPTH = 20

/** Runs the middleware in order, and then `handler`. Without a handler, the last middleware has to respond. */
export function runLayers(
  layers: readonly Layer[],
  context: MiddlewareContext,
  handler?: Next,
  depth = 0,
): Promise<unknown> {
  function enter(index: number): Promise<unknown> {
    const layer = layers[index] as Layer
    const { run, name, label } = layer
    const following = index + 1 < layers.length ? () => enter(index + 1) : handler
    const inner = following && depth === 0 && context.page ? () => pass(layer, following) : following
    if (typeof run !== 'string') {
      if (context.steps === undefined) return runOne(run, label, context, inner)
      return context.steps.runMiddleware(name, inner, (timed) => runOne(run, label, context, timed))
    }
    if (depth > MAX_SERVICE_DEPTH) throw new MiddlewareError(label, 'is a list that contains itself.')
    const runService = (service: unknown) =>
      runLayers(flattenMiddleware(service, `the service "${run}"`), context, inner, depth + 1)
    return Promise.resolve(andThen(adoptThenable(getService(context.request, run)), runService))
  }

  function pass(layer: Layer, following: Next): Promise<unknown> {
    if (layer.endsGuard) markPassed(context.request, layer.endsGuard)
    creditValues(context.request, layer)
    return following()
  }

  if (layers.length > 0) return enter(0)
  if (handler === undefined) throw new MiddlewareError('list', 'is empty, so nothing answers.')
  return handler()
}

/**
 * Rethrows an error, or only logs it if the response has been sent. Fastify would otherwise send a second response
 * while the `onSend` hooks of the first are still running.
 */
export function rethrowUnlessResponded(error: unknown, { reply, hasResponded }: MiddlewareContext): FastifyReply {
  if (!hasResponded()) throw error
  reply.log.error({ err: error }, 'The code of a route failed after it had answered.')
  return reply
}

async function runOne(run: MiddlewareFunction, label: string, context: MiddlewareContext, inner: Next | undefined) {
  let downstream: Promise<unknown> | undefined
  let usageError: Error | undefined
  let hasEnded = false

  async function callNext(argument: unknown): Promise<unknown> {
    // Express middleware and Fastify's callback hooks refuse a request by passing an error.
    if (isError(argument) || hasErrorStatus(argument)) throw argument
    if (downstream !== undefined)
      usageError = new MiddlewareError(label, 'called next() twice. Call it once, and keep the result.')
    else if (inner === undefined)
      usageError = new MiddlewareError(label, 'called next(), but is the last. End with a handler.')
    if (usageError) throw usageError
    // If a guard has responded or failed and then calls `next()` anyway, the rest of the chain must not run.
    return hasEnded || context.hasResponded() ? undefined : inner?.()
  }

  const next: Next = (...args: unknown[]) => {
    const promise = callNext(args[0])
    downstream ??= promise
    // The middleware may forget to await this promise, and an unhandled rejection would crash the process.
    promise.catch(() => {})
    return promise
  }

  const result = await catchResponse(() => run(context.request, context.reply, next))
  if (usageError) throw usageError
  if (result !== undefined || context.hasResponded()) return suppressRejections(result)
  // The middleware called `next()` without returning its result, so return that result for it.
  if (downstream !== undefined) return downstream
  hasEnded = true
  throw new MiddlewareError(label, 'gave no answer. Return next(), a result, or the reply that it will send.')
}
