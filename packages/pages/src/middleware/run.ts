import type { FastifyReply, FastifyRequest } from 'fastify'
import { MiddlewareError } from '../errors.ts'
import { andThen } from '../eventually.ts'
import { resultOf } from '../responses.ts'
import { serviceFor } from '../services.ts'
import { markPassed } from './guards.ts'
import { type Layer, layersOf, type MiddlewareFunction, type Next } from './layers.ts'

/** One request on its way through a pipe. */
export interface Passage {
  readonly request: FastifyRequest
  readonly reply: FastifyReply
  /** Whether something has called `reply.send()`. */
  hasAnswered(): boolean
}

/** Services may be lists that name services, but not without end. */
const MAX_SERVICE_DEPTH = 20

/** Runs layers around `core`, from the outside in. With no core, the last layer has to answer. */
export function runLayers(layers: readonly Layer[], passage: Passage, core?: Next, depth = 0): Promise<unknown> {
  function enter(index: number): Promise<unknown> {
    const { run, label, endsGuard } = layers[index] as Layer
    const following = index + 1 < layers.length ? () => enter(index + 1) : core
    const inner = following && endsGuard ? () => pass(endsGuard, following) : following
    if (typeof run !== 'string') return runOne(run, label, passage, inner)
    if (depth > MAX_SERVICE_DEPTH) throw new MiddlewareError(label, 'is a list that contains itself.')
    const runService = (service: unknown) =>
      runLayers(layersOf(service, `the service "${run}"`), passage, inner, depth + 1)
    return Promise.resolve(andThen(serviceFor(passage.request, run), runService))
  }

  function pass(guard: string, following: Next): Promise<unknown> {
    markPassed(passage.request, guard)
    return following()
  }

  if (layers.length > 0) return enter(0)
  if (core === undefined) throw new MiddlewareError('list', 'is empty, so nothing answers.')
  return core()
}

/** An error that comes after the answer is only logged. Fastify would answer again while `onSend` hooks still run. */
export function rethrowUnlessAnswered(error: unknown, { reply, hasAnswered }: Passage): FastifyReply {
  if (!hasAnswered()) throw error
  reply.log.error({ err: error }, 'The code of a route failed after it had answered.')
  return reply
}

async function runOne(run: MiddlewareFunction, label: string, passage: Passage, inner: Next | undefined) {
  let further: Promise<unknown> | undefined
  let misuse: Error | undefined

  async function goOn(): Promise<unknown> {
    if (further !== undefined)
      misuse = new MiddlewareError(label, 'called next() twice. Call it once, and keep the result.')
    else if (inner === undefined)
      misuse = new MiddlewareError(label, 'called next(), but is the last. End with a handler.')
    if (misuse) throw misuse
    // A guard that answers and then goes on anyway must not let the request through.
    return passage.hasAnswered() ? undefined : inner?.()
  }

  const next: Next = () => {
    const promise = goOn()
    further ??= promise
    // The middleware may forget to await it, and a failure must then not end the process.
    promise.catch(() => {})
    return promise
  }

  const result = await resultOf(() => run(passage.request, passage.reply, next))
  if (misuse) throw misuse
  if (result !== undefined || passage.hasAnswered()) return result
  // `await next()` with no `return` passes the result on.
  if (further !== undefined) return further
  throw new MiddlewareError(label, 'gave no answer. Return next(), a result, or the reply that it will send.')
}
