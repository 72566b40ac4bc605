import { NO_BODY_HEADERS } from '@pagewright/core'
import type { FastifyReply, FastifyRequest, HTTPMethods, RouteOptions } from 'fastify'
import type { Match } from '../../match/matcher.ts'
import { getOriginalUrl } from '../reply/client.ts'
import { createConstraint, type RawRequest } from './constraint.ts'
import type { RouteContext } from './context.ts'
import { createHostRouteCheck } from './host-routes.ts'

/**
 * Handles requests that would match a page except for a trailing slash (308) or the method (405). The route is a
 * wildcard, so the app's own routes take priority, whether they were added earlier or later.
 */
export function addNearMissRoute({ app, site, prefix, defaults, responder, errorHandler }: RouteContext): void {
  const findMatch = (request: FastifyRequest) => site.matcher.match(request.raw.url ?? '') as Match

  function isNearMiss({ url = '', method = '' }: RawRequest): boolean {
    const match = site.matcher.match(url)
    return match !== undefined && (match.hasExtraSlash || !match.page.methods.has(method))
  }

  function addWildcard(url: string): void {
    const isForApp = createHostRouteCheck(app, app.prefix.replace(/\/$/, '') + url)
    const constraints = createConstraint(app, '308 or 405', (request) => isNearMiss(request) && !isForApp?.(request))
    app.route({ ...route, url, constraints })
  }

  const route: Omit<RouteOptions, 'url'> = {
    ...defaults,
    method: app.supportedMethods as HTTPMethods[],
    schema: { hide: true } as RouteOptions['schema'],
    onRequest(request, reply, done) {
      const { params, hasExtraSlash } = findMatch(request)
      if (hasExtraSlash) return dropSlash(request, reply)
      request.params = params
      // Skip the body, so that a parsing error cannot replace the 405.
      request.headers = { ...request.headers, ...NO_BODY_HEADERS }
      done()
    },
    handler: (request, reply) => responder.refuseMethod(findMatch(request).page, reply),
    errorHandler: (error, request, reply) => errorHandler.handle(findMatch(request).page, error, request, reply),
  }
  addWildcard(`${prefix}/*`)
  // `/shop/*` does not match `/shop` itself, so that needs a second wildcard.
  const endsInStaticSegment = site.prefix.at(-1)?.isCapture === false && !(app.prefix + prefix).endsWith('/')
  if (endsInStaticSegment) addWildcard(`${prefix}*`)
}

function dropSlash(request: FastifyRequest, reply: FastifyReply): void {
  const url = getOriginalUrl(request)
  const end = url.search(/[?#]|$/)
  // Redirect only if the browser sent the slash. If `rewriteUrl` added it, a redirect would loop.
  if (end > 1 && url[end - 1] === '/') reply.redirect(url.slice(0, end - 1) + url.slice(end), 308)
  else reply.callNotFound()
}
