import { NO_BODY_HEADERS } from '@pagewright/core'
import type { FastifyInstance, FastifyRequest } from 'fastify'

/**
 * If a parser such as `express.json()` has already read the request, Fastify would wait forever for the body. So the
 * body's headers are hidden while Fastify parses, and `request.body` is then set to what Express parsed.
 */
export function adoptParsedBodies(fastify: FastifyInstance): void {
  const originalHeaders = new WeakMap<FastifyRequest, FastifyRequest['headers']>()

  fastify.addHook('preParsing', (request, _reply, _payload, done) => {
    if (request.raw.readableEnded) {
      originalHeaders.set(request, request.headers)
      request.headers = { ...request.headers, ...NO_BODY_HEADERS }
    }
    done()
  })

  fastify.addHook('preValidation', (request, _reply, done) => {
    const headers = originalHeaders.get(request)
    if (headers !== undefined) {
      request.headers = headers
      request.body = (request.raw as { body?: unknown }).body
    }
    done()
  })
}
