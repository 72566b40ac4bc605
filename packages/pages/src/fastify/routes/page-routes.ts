import { isDeepStrictEqual } from 'node:util'
import type { FastifyRequest, onRequestHookHandler, RouteOptions } from 'fastify'
import { ConflictError } from '../../errors.ts'
import type { Match } from '../../match/matcher.ts'
import { getMainFile, type Page } from '../../page/page.ts'
import { claim } from './claims.ts'
import { onlyWhen, type RawRequest } from './constraint.ts'
import type { RouteContext } from './context.ts'
import { watchHostRoutes } from './host-routes.ts'
import { getFallbackWildcard, listRoutePatterns, routerPath } from './patterns.ts'

/** The router holds 31 routes for one pattern, and the app may need some of them. */
const MAX_WILDCARDS = 20
/** Where a request keeps the match that was found while it was routed. */
const MATCH = Symbol('match')
type Matched = { [MATCH]?: Match }
const BODILESS = ['GET', 'HEAD', 'TRACE']

export function addPageRoutes(context: RouteContext): void {
  const { site } = context
  const wildcards = new Map<string, Page[][]>()

  for (const page of site.pages) {
    for (const pattern of listRoutePatterns(page)) {
      if (pattern !== routerPath(page.path) || page.captures.length > 0) {
        checkIsFree(context, pattern, page)
        addMatchedRoute(context, pattern, [page])
      } else if (site.matcher.pageAt(page.fullPath.map(({ text }) => text)) === page) {
        addFixedRoute(context, pattern, page)
      }
    }

    const wildcard = getFallbackWildcard(page)
    if (wildcard === undefined) continue
    // Pages with the same route options share one wildcard.
    const groups = wildcards.get(wildcard) ?? []
    const group = groups.find(([first]) =>
      isDeepStrictEqual([first?.route, first?.allowCrossSite], [page.route, page.allowCrossSite]),
    )
    if (group) group.push(page)
    else if (groups.length < MAX_WILDCARDS) wildcards.set(wildcard, [...groups, [page]])
  }

  for (const [wildcard, groups] of wildcards)
    for (const group of groups) addMatchedRoute(context, wildcard, group, true)
}

/** A URL without parameters is a plain route, which costs no matching of ours. */
function addFixedRoute(context: RouteContext, pattern: string, page: Page): void {
  const { responder, errorHandler } = context
  const rest = page.trailingParams.find(({ count }) => count === 'rest')
  add(context, pattern, [page], {
    handler(request, reply) {
      if (rest) request.params = { [rest.name]: [] }
      return responder.respond(page, reply)
    },
    errorHandler: (error, request, reply) => errorHandler.handle(page, error, request, reply),
  })
}

function addMatchedRoute(context: RouteContext, pattern: string, pages: Page[], isFallback = false): void {
  const { app, site, responder, errorHandler } = context
  const [first] = pages as [Page]
  const members = new Set(pages)
  const fullPattern = app.prefix.replace(/\/$/, '') + context.prefix + pattern
  const isForApp = first.route?.constraints ? undefined : watchHostRoutes(app, fullPattern)

  function takes(raw: RawRequest & Matched): boolean {
    const match = site.matcher.match(raw.url ?? '')
    if (!match || match.hasExtraSlash || !members.has(match.page) || !match.page.methods.has(raw.method ?? ''))
      return false
    raw[MATCH] = match
    return !isForApp?.(raw)
  }

  function findMatch({ raw }: FastifyRequest): Match | undefined {
    const match = (raw as Matched)[MATCH]
    // The route of another site may have been willing too, and lost.
    return match && members.has(match.page) ? match : site.matcher.match(raw.url ?? '')
  }

  add(context, pattern, pages, {
    constraints: { ...first.route?.constraints, ...onlyWhen(app, isFallback ? 'other spellings' : first.name, takes) },
    ...(isFallback && { schema: { ...first.route?.schema, hide: true } as RouteOptions['schema'] }),
    // Hooks find the parameters by name, whichever route the router took.
    onRequest: [
      (request, _reply, done) => {
        request.params = (findMatch(request) as Match).params
        done()
      },
      ...[first.route?.onRequest ?? []].flat(),
    ],
    handler: (request, reply) =>
      responder.respond(pages.length > 1 ? (findMatch(request) as Match).page : first, reply),
    errorHandler: (error, request, reply) =>
      errorHandler.handle(findMatch(request)?.page ?? first, error, request, reply),
  })
}

function add(context: RouteContext, pattern: string, pages: Page[], own: Omit<RouteOptions, 'method' | 'url'>): void {
  const { app, prefix, defaults, checkCrossSite } = context
  const [first] = pages as [Page]
  const route: Omit<RouteOptions, 'method'> = {
    ...defaults,
    ...first.route,
    ...own,
    errorHandler: first.route?.errorHandler ?? own.errorHandler,
    url: prefix + pattern || '/',
    prefixTrailingSlash: 'no-slash',
    exposeHeadRoute: true,
  }

  // Fastify adds the HEAD of a GET itself, and refuses a body schema on either.
  const methods = new Set(pages.flatMap((page) => [...page.methods.keys()]))
  if (methods.has('GET')) methods.delete('HEAD')
  const reading = [...methods].filter((method) => BODILESS.includes(method))
  const writing = [...methods].filter((method) => !BODILESS.includes(method))
  const { body: _, ...withoutBody } = route.schema ?? {}
  const refuseCrossSite: onRequestHookHandler = (request, _reply, done) =>
    done(first.allowCrossSite || request.method === 'OPTIONS' ? undefined : checkCrossSite(request))
  const guarded = [refuseCrossSite, ...[route.onRequest ?? []].flat()]

  try {
    if (reading.length > 0) app.route(withOwnHooks({ ...route, method: reading, schema: route.schema && withoutBody }))
    if (writing.length > 0) app.route(withOwnHooks({ ...route, method: writing, onRequest: guarded }))
  } catch (error) {
    if ((error as { code?: string }).code !== 'FST_ERR_DUPLICATED_ROUTE') throw error
    throw new ConflictError(getMainFile(first), 'another route of the app', app.prefix + route.url)
  }
}

/**
 * Plugins push their hooks onto a route's lists, and a page has several routes. So each reader of the options gets
 * lists of its own, also the HEAD route that Fastify makes from a copy of them.
 */
function withOwnHooks(route: RouteOptions): RouteOptions {
  for (const [name, list] of Object.entries(route)) {
    if (Array.isArray(list)) Object.defineProperty(route, name, { get: () => [...list] })
  }
  return route
}

/** A constraint hides a duplicate from Fastify, so dynamic patterns are checked here. */
function checkIsFree(context: RouteContext, pattern: string, page: Page): void {
  const { app, prefix } = context
  const url = app.prefix.replace(/\/$/, '') + prefix + pattern
  claim(context, page, url)
  // An app's wildcard, such as that of @fastify/static, is meant for what nothing else takes.
  const constraints = page.route?.constraints
  if (!url.endsWith('*') && [...page.methods.keys()].some((method) => app.hasRoute({ method, url, constraints }))) {
    throw new ConflictError(getMainFile(page), 'another route of the app', url)
  }
}
