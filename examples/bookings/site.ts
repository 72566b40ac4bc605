import type { FastifyRequest } from 'fastify'

/** The hall's own. Times are typed and shown in it, wherever the visitor or the server is. */
export const TIME_ZONE = 'Europe/Berlin'
export const CURRENCY = 'EUR'

/** For absolute URLs. Set `SITE_ORIGIN` on a server, since the `Host` header is the visitor's to choose. */
export function getOrigin(request: FastifyRequest): string {
  return process.env.SITE_ORIGIN ?? `${request.protocol}://${request.host}`
}
