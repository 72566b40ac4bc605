import { addVary } from '@pagewright/core'
import type { FastifyInstance, FastifyRequest } from 'fastify'

/** Returns a function that marks the response to a request as depending on `Accept-Language`. */
export function watchLanguage(app: FastifyInstance): (request: FastifyRequest) => void {
  const VARIES = Symbol('varies by language')
  type Holder = FastifyRequest & { [VARIES]?: boolean }
  app.decorateRequest(VARIES, false)

  // The header is added in onSend, because a handler that sets its own `Vary` would overwrite an earlier one.
  app.addHook('onSend', (request, reply, _payload, done) => {
    if ((request as Holder)[VARIES]) addVary(reply, 'Accept-Language')
    done()
  })

  return (request) => {
    ;(request as Holder)[VARIES] = true
  }
}
