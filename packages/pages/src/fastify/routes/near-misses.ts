import { NO_BODY_HEADERS } from '@pagewright/core'
import type { FastifyReply, FastifyRequest, HTTPMethods, RouteOptions } from 'fastify'
import type { Match } from '../../match/matcher.ts'
import { getOriginalUrl } from '../reply/client.ts'
import { onlyWhen, type RawRequest } from './constraint.ts'
import type { RouteContext } from './context.ts'
import { watchHostRoutes } from './host-routes.ts'

/**
 * Answers URLs that are a page's but for a trailing slash (308) or the method (405). It is a wildcard,
 * so any route that the app has for such a request, added before or after, comes first.
 */
export function addNearMissRoute({ app, site, prefix, defaults, responder, errorHandler }: RouteContext): void {
  const findMatch = (request: FastifyRequest) => site.matcher.match(request.raw.url ?? '') as Match

  function isNearMiss({ url = '', method = '' }: RawRequest): boolean {
    const match = site.matcher.match(url)
    return match !== undefined && (match.hasExtraSlash || !match.page.methods.has(method))
  }

  function addWildcard(url: string): void {
    const isForApp = watchHostRoutes(app, app.prefix.replace(/\/$/, '') + url)
    const constraints = onlyWhen(app, '308 or 405', (request) => isNearMiss(request) && !isForApp?.(request))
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
      // A body could fail for reasons of its own, and the answer must be 405.
      request.headers = { ...request.headers, ...NO_BODY_HEADERS }
      done()
    },
    handler: (request, reply) => responder.refuseMethod(findMatch(request).page, reply),
    errorHandler: (error, request, reply) => errorHandler.handle(findMatch(request).page, error, request, reply),
  }
  addWildcard(`${prefix}/*`)
  // `/shop/*` does not take `/shop` itself.
  const endsInWord = site.prefix.at(-1)?.isCapture === false && !(app.prefix + prefix).endsWith('/')
  if (endsInWord) addWildcard(`${prefix}*`)
}

function dropSlash(request: FastifyRequest, reply: FastifyReply): void {
  const url = getOriginalUrl(request)
  const end = url.search(/[?#]|$/)
  // If the slash came from a rewrite, the redirect would lead back here.
  if (end > 1 && url[end - 1] === '/') reply.redirect(url.slice(0, end - 1) + url.slice(end), 308)
  else reply.callNotFound()
}
