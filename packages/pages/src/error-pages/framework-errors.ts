// Fastify refuses a malformed URL before any hook has run, but the site's layout needs what the hooks add: the session,
// the locale, a nonce. So the request is routed again, as a URL that nothing takes.
import type { FastifyError, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify'
import { negotiate } from '../send/client.ts'

const REFUSED_WITH = Symbol('refusedWith')
type RefusedRequest = { [REFUSED_WITH]?: number | undefined }

const URL_ERRORS = ['FST_ERR_BAD_URL', 'FST_ERR_MAX_PARAM_LENGTH']

/**
 * For Fastify's option of this name. A browser that asks for a malformed URL, such as `/sale/50%`, gets the site's `404`
 * page with Fastify's status. Other clients get Fastify's JSON.
 *
 * @example
 * const app = Fastify({ frameworkErrors })
 */
export function frameworkErrors(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const { raw, server } = request
  const showsPage = URL_ERRORS.includes(error.code) && negotiate(reply) === 'html' && !findRefusalStatus(raw)
  const url = showsPage ? findUnknownUrl(request) : undefined
  if (url === undefined) reply.send(error)
  else server.routing(Object.assign(raw, { url, [REFUSED_WITH]: error.statusCode }), reply.raw)
}

/** Returns the status with which the router refused a request's URL, if the request is now being routed again. */
export function findRefusalStatus(raw: object): number | undefined {
  return (raw as RefusedRequest)[REFUSED_WITH]
}

/**
 * Returns a well-formed URL that is close to the request's, so that it has the same locale and the same `404` page. No
 * route of the app takes it but a wildcard, which is offered every unknown URL.
 */
function findUnknownUrl({ server, method, url }: FastifyRequest): string | undefined {
  const segments = url
    .replace(/[?#].*/s, '')
    .split('/')
    .map(escapeIfMalformed)
  while (segments.length > 1) {
    const path = segments.join('/')
    const route = server.findRoute({ method: method as HTTPMethods, url: path, constraints: {} })
    if (route === null || '*' in route.params) return path
    if (segments.pop() === '%25') segments.pop()
    segments.push('%25')
  }
  return undefined
}

function escapeIfMalformed(segment: string): string {
  try {
    decodeURIComponent(segment)
    return segment
  } catch {
    return segment.replaceAll('%', '%25')
  }
}
