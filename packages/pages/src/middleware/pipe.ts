import { SERVICES } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { MiddlewareError } from '../errors.ts'
import { flattenMiddleware, listServices, type Middleware, type Next } from '../page/middleware.ts'
import { sendResult, trackSend } from '../send/send.ts'
import { rethrowUnlessResponded, runLayers } from './run.ts'

/**
 * Combines middleware into a handler for any Fastify route. The last one must respond. The result can also be used as
 * middleware.
 *
 * @example
 * app.get('/me', pipe(requireUser, 'audit', (request) => request.user))
 */
export function pipe(
  ...middleware: (Middleware | false)[]
): (request: FastifyRequest, reply: FastifyReply) => Promise<unknown> {
  const layers = flattenMiddleware(middleware, 'pipe()')
  if (layers.length === 0) throw new MiddlewareError('of pipe()', 'is missing. Give at least a handler.')

  async function pipe(request: FastifyRequest, reply: FastifyReply, next?: Next): Promise<unknown> {
    const context = { request, reply, hasResponded: trackSend(reply) }
    if (next !== undefined) return runLayers(layers, context, next)
    try {
      const result = await runLayers(layers, context)
      return context.hasResponded() ? reply : sendResult(reply, result, 'pipe()')
    } catch (error) {
      return rethrowUnlessResponded(error, context)
    }
  }
  return Object.assign(pipe, { [SERVICES]: listServices(layers) })
}
