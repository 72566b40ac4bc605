import { CACHE, SERVICES } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { MiddlewareError } from '../errors.ts'
import { flattenMiddleware, type Layer, listServices, type Middleware, type Next } from '../page/middleware.ts'
import { sendResult, trackSend } from '../send/send.ts'
import { showValuesOf } from './guard-values.ts'
import { rethrowUnlessResponded, runLayers } from './run.ts'

type Handler = (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>
/**
 * `~middleware` exists only as a type, in which `pagewright check` looks for guards. As in `Guard`, the last parameter keeps
 * this type apart from its neighbours in a list.
 */
type Pipe<Parts> = {
  (request: FastifyRequest, reply: FastifyReply, next?: Next, _?: never): Promise<unknown>
  readonly '~middleware'?: Parts
}

/**
 * Combines middleware into a handler for any Fastify route. The last one must respond. The result can also be used as
 * middleware.
 *
 * @example
 * app.get('/me', pipe(requireUser, 'audit', (request) => request.user))
 */
export function pipe<Parts extends (Middleware | false)[] = (Middleware | false)[]>(...middleware: Parts): Pipe<Parts> {
  const layers = flattenMiddleware(middleware, 'pipe()')
  if (layers.length === 0) throw new MiddlewareError('of pipe()', 'is missing. Give at least a handler.')
  return createPipe(layers)
}

function createPipe(layers: readonly Layer[]): Handler {
  async function pipe(request: FastifyRequest, reply: FastifyReply, next?: Next): Promise<unknown> {
    if (next !== undefined) return runLayers(layers, { request, reply, hasResponded: trackSend(reply) }, next)
    // The app's error handler is outside the pipe's guards.
    function hideValuesFromError(payload: unknown): unknown {
      if (payload instanceof Error) showValuesOf(request, [])
      return payload
    }
    const context = { request, reply, hasResponded: trackSend(reply, hideValuesFromError) }
    try {
      const result = await runLayers(layers, context)
      return context.hasResponded() ? reply : sendResult(reply, result, 'pipe()')
    } catch (error) {
      showValuesOf(request, [])
      return rethrowUnlessResponded(error, context)
    }
  }
  /** The cache takes the place of the last one only, so that the others run on every hit. */
  function wrapLast(wrap: (last: Handler) => Handler): Handler {
    const last = layers.at(-1) as Layer
    function runLast(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
      return runLayers([last], { request, reply, hasResponded: trackSend(reply) })
    }
    return createPipe([...layers.slice(0, -1), { ...last, run: wrap(runLast) }])
  }
  return Object.assign(pipe, { [SERVICES]: listServices(layers), [CACHE]: wrapLast })
}
