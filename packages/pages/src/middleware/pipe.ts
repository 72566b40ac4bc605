import type { FastifyReply, FastifyRequest } from 'fastify'
import { MiddlewareError } from '../errors.ts'
import { sendResult, watchForAnswer } from '../serve/send.ts'
import { SERVICES } from '../services.ts'
import { layersOf, type Middleware, type Next, servicesOf } from './layers.ts'
import { rethrowUnlessAnswered, runLayers } from './run.ts'

/**
 * Makes a handler for any Fastify route. The last middleware answers. A pipe is itself a middleware.
 *
 * @example
 * app.get('/me', pipe(requireUser, 'audit', (request) => request.user))
 */
export function pipe(
  ...middleware: (Middleware | false)[]
): (request: FastifyRequest, reply: FastifyReply) => Promise<unknown> {
  const layers = layersOf(middleware, 'pipe()')
  if (layers.length === 0) throw new MiddlewareError('of pipe()', 'is missing. Give at least a handler.')

  async function pipe(request: FastifyRequest, reply: FastifyReply, next?: Next): Promise<unknown> {
    const passage = { request, reply, hasAnswered: watchForAnswer(reply) }
    if (next !== undefined) return runLayers(layers, passage, next)
    try {
      const result = await runLayers(layers, passage)
      return passage.hasAnswered() ? reply : sendResult(reply, result, 'pipe()')
    } catch (error) {
      return rethrowUnlessAnswered(error, passage)
    }
  }
  return Object.assign(pipe, { [SERVICES]: servicesOf(layers) })
}
