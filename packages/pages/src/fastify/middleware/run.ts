import { adoptThenable, andThen } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { MiddlewareError } from '../../errors.ts'
import { flattenMiddleware, type Layer, type MiddlewareFunction, type Next } from '../../page/middleware.ts'
import { catchResponse } from '../../page/responses.ts'
import { markPassed } from './guards.ts'
import { getService } from './services.ts'

/** One request on its way through a pipe. */
export interface MiddlewareContext {
  readonly request: FastifyRequest
  readonly reply: FastifyReply
  /** Whether something has called `reply.send()`. */
  hasAnswered(): boolean
}

/** Services may be lists that name services, but not without end. */
const MAX_SERVICE_DEPTH = 20

/** Runs layers around `handler`, from the outside in. With no core, the last layer has to answer. */
export function runLayers(
  layers: readonly Layer[],
  context: MiddlewareContext,
  handler?: Next,
  depth = 0,
): Promise<unknown> {
  function enter(index: number): Promise<unknown> {
    const { run, label, endsGuard } = layers[index] as Layer
    const following = index + 1 < layers.length ? () => enter(index + 1) : handler
    const inner = following && endsGuard ? () => pass(endsGuard, following) : following
    if (typeof run !== 'string') return runOne(run, label, context, inner)
    if (depth > MAX_SERVICE_DEPTH) throw new MiddlewareError(label, 'is a list that contains itself.')
    const runService = (service: unknown) =>
      runLayers(flattenMiddleware(service, `the service "${run}"`), context, inner, depth + 1)
    return Promise.resolve(andThen(adoptThenable(getService(context.request, run)), runService))
  }

  function pass(guard: string, following: Next): Promise<unknown> {
    markPassed(context.request, guard)
    return following()
  }

  if (layers.length > 0) return enter(0)
  if (handler === undefined) throw new MiddlewareError('list', 'is empty, so nothing answers.')
  return handler()
}

/** An error that comes after the answer is only logged. Fastify would answer again while `onSend` hooks still run. */
export function rethrowUnlessAnswered(error: unknown, { reply, hasAnswered }: MiddlewareContext): FastifyReply {
  if (!hasAnswered()) throw error
  reply.log.error({ err: error }, 'The code of a route failed after it had answered.')
  return reply
}

async function runOne(run: MiddlewareFunction, label: string, context: MiddlewareContext, inner: Next | undefined) {
  let further: Promise<unknown> | undefined
  let misuse: Error | undefined

  async function goOn(): Promise<unknown> {
    if (further !== undefined)
      misuse = new MiddlewareError(label, 'called next() twice. Call it once, and keep the result.')
    else if (inner === undefined)
      misuse = new MiddlewareError(label, 'called next(), but is the last. End with a handler.')
    if (misuse) throw misuse
    // A guard that answers and then goes on anyway must not let the request through.
    return context.hasAnswered() ? undefined : inner?.()
  }

  const next: Next = () => {
    const promise = goOn()
    further ??= promise
    // The middleware may forget to await it, and a failure must then not end the process.
    promise.catch(() => {})
    return promise
  }

  const result = await catchResponse(() => run(context.request, context.reply, next))
  if (misuse) throw misuse
  if (result !== undefined || context.hasAnswered()) return result
  // `await next()` with no `return` passes the result on.
  if (further !== undefined) return further
  throw new MiddlewareError(label, 'gave no answer. Return next(), a result, or the reply that it will send.')
}
