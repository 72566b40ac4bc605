import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'

/** Returns a function that finds the reply to a request. Fastify does not pass the reply to a content type parser. */
export function watchReplies(app: FastifyInstance): (request: FastifyRequest) => FastifyReply | undefined {
  // This is a decorator and not a WeakMap, where the reply would keep its request alive until a full garbage
  // collection.
  const REPLY = Symbol('reply')
  type Holder = FastifyRequest & { [REPLY]?: FastifyReply | null }
  app.decorateRequest(REPLY, null)

  app.addHook('preParsing', (request, reply, _payload, done) => {
    ;(request as Holder)[REPLY] = reply
    done()
  })
  return (request) => (request as Holder)[REPLY] ?? undefined
}
