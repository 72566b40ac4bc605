import { onClose } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ConnectMiddleware } from '../connect.ts'

/**
 * Adapts Express or Connect middleware for use in a pipe. The middleware gets Node's raw request and response.
 *
 * @example
 * app.get('/', pipe(fromExpress(helmet()), handler))
 */
export function fromExpress<Request, Response>(middleware: ConnectMiddleware<Request, Response>) {
  async function run(request: FastifyRequest, reply: FastifyReply, next: () => Promise<unknown>): Promise<unknown> {
    // Move the reply's headers to the raw response, so that they are sent if the middleware responds by itself.
    for (const [name, value] of Object.entries(reply.getHeaders())) {
      if (value !== undefined) reply.removeHeader(name).raw.setHeader(name, value)
    }

    const calledNext = await new Promise<boolean>((resolve, reject) => {
      let isSettled = false
      const settle = (calledNext: boolean) => {
        isSettled = true
        resolve(calledNext)
      }
      const fail = (err: unknown) => {
        if (isSettled) request.log.error({ err }, 'Express middleware failed after it had answered or called next().')
        isSettled = true
        reject(err)
      }
      const ended = () => settle(false)
      let stopListening: (() => void) | undefined
      const done = (error?: unknown) => {
        stopListening?.()
        if (error && error !== 'route' && error !== 'router') fail(error)
        else settle(true)
      }
      const call = async () => middleware(withExpressFields(request) as Request, reply.raw as Response, done)
      call().catch(fail)
      if (reply.raw.writableEnded) ended()
      else if (!isSettled) stopListening = onClose(reply.raw, ended)
    })

    if (!calledNext) return void reply.hijack()
    // Move cookies back to the reply. Fastify appends to its own `Set-Cookie`, but would overwrite one on the raw
    // response.
    const cookies = reply.raw.getHeader('set-cookie')
    if (cookies !== undefined) reply.removeHeader('set-cookie').header('set-cookie', cookies)
    return next()
  }
  return Object.defineProperty(run, 'name', { value: `fromExpress(${middleware.name})` })
}

/** Adds the Express request properties that a lot of middleware reads and Node's request lacks. */
function withExpressFields({ raw, originalUrl, query, body, ip }: FastifyRequest): object {
  for (const [name, value] of Object.entries({ originalUrl, query, body, ip })) {
    if (!(name in raw)) Reflect.set(raw, name, value)
  }
  return raw
}
