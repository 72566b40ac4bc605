import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ConnectMiddleware } from './connect.ts'

/**
 * Puts Connect-style middleware in a pipe. It gets Node's own request and response.
 *
 * @example
 * app.get('/', pipe(fromExpress(helmet()), handler))
 */
export function fromExpress<Request, Response>(middleware: ConnectMiddleware<Request, Response>) {
  async function run(request: FastifyRequest, reply: FastifyReply, next: () => Promise<unknown>): Promise<unknown> {
    // If it answers by itself, the headers that were set so far still go out.
    for (const [name, value] of Object.entries(reply.getHeaders())) {
      if (value !== undefined) reply.removeHeader(name).raw.setHeader(name, value)
    }

    const goesOn = await new Promise<boolean>((resolve, reject) => {
      let isSettled = false
      const settle = (goesOn: boolean) => {
        isSettled = true
        resolve(goesOn)
      }
      const fail = (err: unknown) => {
        if (isSettled) request.log.error({ err }, 'Express middleware failed after it had answered or called next().')
        isSettled = true
        reject(err)
      }
      const ended = () => settle(false)
      reply.raw.once('close', ended)
      const done = (error?: unknown) => {
        reply.raw.off('close', ended)
        if (error && error !== 'route' && error !== 'router') fail(error)
        else settle(true)
      }
      const call = async () => middleware(withExpressFields(request) as Request, reply.raw as Response, done)
      call().catch(fail)
      if (reply.raw.writableEnded || reply.raw.destroyed) ended()
    })

    if (!goesOn) return void reply.hijack()
    // Fastify replaces a header of Node's response with its own, but adds to a cookie that it knows of.
    const cookies = reply.raw.getHeader('set-cookie')
    if (cookies !== undefined) reply.removeHeader('set-cookie').header('set-cookie', cookies)
    return next()
  }
  return Object.defineProperty(run, 'name', { value: `fromExpress(${middleware.name})` })
}

/** Much middleware reads these, though Node does not have them. */
function withExpressFields({ raw, originalUrl, query, body, ip }: FastifyRequest): object {
  for (const [name, value] of Object.entries({ originalUrl, query, body, ip })) {
    if (!(name in raw)) Reflect.set(raw, name, value)
  }
  return raw
}
