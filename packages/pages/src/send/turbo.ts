import type { FastifyReply } from 'fastify'

/**
 * Turbo Drive drops a page that answers a form with 200, because it expects a redirect. It shows the page under any other
 * status of success. A Turbo frame and a Turbo stream take a 200.
 */
export function adaptStatusForTurbo(reply: FastifyReply): void {
  const { method, headers } = reply.request
  if (method === 'GET' || method === 'HEAD' || reply.statusCode !== 200) return
  const isHtml = String(reply.getHeader('content-type') ?? 'text/html').startsWith('text/html')
  if (isHtml && 'x-turbo-request-id' in headers && !('turbo-frame' in headers)) reply.code(202)
}
