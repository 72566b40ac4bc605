import { addVary } from '@pagewright/core'
import type { FastifyInstance, FastifyRequest } from 'fastify'

/** Gives a way to say that the answer to a request depends on its `Accept-Language`. */
export function watchLanguage(app: FastifyInstance): (request: FastifyRequest) => void {
  const VARIES = Symbol('varies by language')
  type Holder = FastifyRequest & { [VARIES]?: boolean }
  app.decorateRequest(VARIES, false)

  // Set any earlier, the header would be lost to a handler that sets its own.
  app.addHook('onSend', (request, reply, _payload, done) => {
    if ((request as Holder)[VARIES]) addVary(reply, 'Accept-Language')
    done()
  })

  return (request) => {
    ;(request as Holder)[VARIES] = true
  }
}
