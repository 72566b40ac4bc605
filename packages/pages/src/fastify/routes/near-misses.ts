import { NO_BODY_HEADERS } from '@pagewright/core'
import type { FastifyReply, FastifyRequest, HTTPMethods, RouteOptions } from 'fastify'
import type { Match } from '../../match/matcher.ts'
import { takesOnlyIntegers } from '../../match/patterns.ts'
import { addMountPath, getOriginalUrl } from '../../send/client.ts'
import { translateUrl } from '../../site/locales.ts'
import type { Site } from '../../site/site.ts'
import { createConstraint, type RawRequest } from './constraint.ts'
import type { RouteContext } from './context.ts'
import { createHostRouteCheck } from './host-routes.ts'

/** Whether a request would match a page except for a trailing slash, the spelling of its locale, or its method. */
export function isNearMiss({ page, hasExtraSlash, hasWrongLocale }: Match, method: string): boolean {
  return hasExtraSlash || hasWrongLocale || !page.methods.has(method)
}

/**
 * Answers near misses with 308 or 405. The route is a wildcard, so the app's own routes take priority, whether they were added earlier or later.
 */
export function addNearMissRoute(context: RouteContext): void {
  const { app, site, prefix, defaults, responder, errorHandler, staticFiles } = context
  const findMatch = (request: FastifyRequest) => site.matcher.match(request.raw.url ?? '') as Match

  function matches({ url = '', method = '' }: RawRequest): boolean {
    const match = site.matcher.match(url)
    return match !== undefined && (isNearMiss(match, method) || isPadded(match, url))
  }

  /** Whether an integer has so many leading zeros that the router has passed over its page. Fastify would answer 414. */
  function isPadded({ page }: Match, url: string): boolean {
    const segments = takesOnlyIntegers(page) ? url.replace(/\?.*/s, '').split('/') : []
    return segments.some(({ length }) => length > context.maxParamLength)
  }

  function addWildcard(url: string): void {
    const isForApp = createHostRouteCheck(app, app.prefix.replace(/\/$/, '') + url)
    const constraints = createConstraint(
      app,
      '308 or 405',
      (request) => matches(request) && !isForApp?.(request) && !staticFiles.isFile(request),
    )
    app.route({ ...route, url, constraints })
  }

  const route: Omit<RouteOptions, 'url'> = {
    ...defaults,
    method: app.supportedMethods as HTTPMethods[],
    schema: { hide: true } as RouteOptions['schema'],
    onRequest(request, reply, done) {
      const match = findMatch(request)
      const { params, hasExtraSlash, hasWrongLocale, locale } = match
      if (!isNearMiss(match, request.method)) return reply.callNotFound()
      if (hasWrongLocale) return respellLocale(site, locale, reply)
      if (hasExtraSlash) return staticFiles.unlessFile(match, reply, () => dropSlash(request, reply))
      request.params = params
      // Skip the body, so that a parsing error cannot replace the 405.
      request.headers = { ...request.headers, ...NO_BODY_HEADERS }
      staticFiles.unlessFile(match, reply, done)
    },
    handler: (request, reply) => responder.refuseMethod(findMatch(request).page, reply),
    errorHandler: (error, request, reply) => errorHandler.handle(findMatch(request).page, error, request, reply),
  }
  addWildcard(`${prefix}/*`)
  // `/shop/*` does not match `/shop` itself, so that needs a second wildcard.
  const endsInStaticSegment = site.prefix.at(-1)?.isCapture === false && !(app.prefix + prefix).endsWith('/')
  if (endsInStaticSegment) addWildcard(`${prefix}*`)
}

function respellLocale(site: Site, locale: string | undefined, reply: FastifyReply): void {
  const { request } = reply
  const href = translateUrl(site, request.url).find((each) => each.locale === locale)?.href
  const location = addMountPath(request, href ?? '/')
  // If `rewriteUrl` added the locale, a redirect would loop.
  if (location === getOriginalUrl(request)) reply.callNotFound()
  else reply.redirect(location, 308)
}

function dropSlash(request: FastifyRequest, reply: FastifyReply): void {
  const url = getOriginalUrl(request)
  const end = url.search(/[?#]|$/)
  // Redirect only if the browser sent the slash. If `rewriteUrl` added it, a redirect would loop.
  if (end > 1 && url[end - 1] === '/') reply.redirect(url.slice(0, end - 1) + url.slice(end), 308)
  else reply.callNotFound()
}
