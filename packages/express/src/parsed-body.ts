import type { FastifyInstance, FastifyRequest } from 'fastify'

const NO_BODY = {
  'content-type': undefined,
  'content-length': undefined,
  'transfer-encoding': undefined,
  'content-encoding': undefined,
}

/**
 * Once `express.json()` or its kin has read a request, Fastify would wait for its bytes for ever. So it is told
 * that there is no body, and is then given the one that Express parsed.
 */
export function adoptParsedBodies(fastify: FastifyInstance): void {
  const hidden = new WeakMap<FastifyRequest, FastifyRequest['headers']>()

  fastify.addHook('preParsing', (request, _reply, _payload, done) => {
    if (request.raw.readableEnded) {
      hidden.set(request, request.headers)
      request.headers = { ...request.headers, ...NO_BODY }
    }
    done()
  })

  fastify.addHook('preValidation', (request, _reply, done) => {
    const headers = hidden.get(request)
    if (headers !== undefined) {
      request.headers = headers
      request.body = (request.raw as { body?: unknown }).body
    }
    done()
  })
}
