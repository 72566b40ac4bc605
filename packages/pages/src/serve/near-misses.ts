import type { FastifyReply, FastifyRequest, HTTPMethods, RouteOptions } from 'fastify'
import { MethodError } from '../errors.ts'
import type { Match } from '../match/matcher.ts'
import { onlyWhen, type RawRequest } from './constraint.ts'
import type { Serving } from './routes.ts'

/**
 * Answers URLs that are a page's but for a trailing slash (308) or the method (405). It is a wildcard,
 * so any route that the app has for such a request, added before or after, comes first.
 */
export function addNearMissRoute({ app, site, prefix, defaults }: Serving): void {
  function isNearMiss({ url = '', method = '' }: RawRequest): boolean {
    const match = site.matcher.match(url)
    return match !== undefined && (match.withoutSlash !== undefined || !match.page.methods.has(method))
  }

  function answer(request: FastifyRequest, reply: FastifyReply): void {
    const { page, withoutSlash } = site.matcher.match(request.raw.url ?? '') as Match
    if (withoutSlash !== undefined) return void reply.redirect(withoutSlash, 308)
    const allowed = [...page.methods.keys()].join(', ')
    reply.header('allow', allowed).send(new MethodError(request.method, allowed))
  }

  const route = {
    ...defaults,
    method: app.supportedMethods as HTTPMethods[],
    constraints: onlyWhen(app, '308 or 405', isNearMiss),
    schema: { hide: true } as RouteOptions['schema'],
    // Before the body is read, which could fail for reasons of its own.
    onRequest: (request: FastifyRequest, reply: FastifyReply, _done: unknown) => answer(request, reply),
    handler: answer,
  }
  app.route({ ...route, url: `${prefix}/*` })
  // `/shop/*` does not take `/shop` itself.
  if (site.prefix.at(-1)?.isCapture === false && !`${app.prefix}${prefix}`.endsWith('/'))
    app.route({ ...route, url: `${prefix}*` })
}
