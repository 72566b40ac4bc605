import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'

/** Gives a way to find the reply to a request, which Fastify does not show a parser. */
export function watchReplies(app: FastifyInstance): (request: FastifyRequest) => FastifyReply | undefined {
  // In a WeakMap, a reply would keep its own request alive until a full collection.
  const REPLY = Symbol('reply')
  type Holder = FastifyRequest & { [REPLY]?: FastifyReply | null }
  app.decorateRequest(REPLY, null)

  app.addHook('preParsing', (request, reply, _payload, done) => {
    ;(request as Holder)[REPLY] = reply
    done()
  })
  return (request) => (request as Holder)[REPLY] ?? undefined
}
