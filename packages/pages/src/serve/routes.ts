import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance, FastifyRequest, onRequestHookHandler, RouteOptions } from 'fastify'
import { ConflictError } from '../errors.ts'
import type { Match } from '../match/matcher.ts'
import { fileOf, type Page } from '../page.ts'
import type { Site } from '../site.ts'
import { claim } from './claims.ts'
import { onlyWhen, type RawRequest } from './constraint.ts'
import type { CrossSiteCheck } from './cross-site.ts'
import type { Failures } from './failure.ts'
import { watchHostRoutes } from './host-routes.ts'
import { patternsOf, routerPath, wildcardOf } from './patterns.ts'
import type { Responder } from './respond.ts'

/** What the routes of one site share. */
export interface Serving {
  readonly app: FastifyInstance
  readonly site: Site
  /** The `prefix` option, as `/shop` or empty. Fastify adds that of the enclosing plugins. */
  readonly prefix: string
  /** Route options that every route of the site gets. */
  readonly defaults: Partial<RouteOptions>
  readonly responder: Responder
  readonly failures: Failures
  readonly checkCrossSite: CrossSiteCheck
}

/** The router holds 31 routes for one pattern, and the app may need some of them. */
const MAX_WILDCARDS = 20
/** Where a request keeps the match that was found while it was routed. */
const MATCH = Symbol('match')
type Matched = { [MATCH]?: Match }
const BODILESS = ['GET', 'HEAD', 'TRACE']

export function addPageRoutes(serving: Serving): void {
  const { site } = serving
  const wildcards = new Map<string, Page[][]>()

  for (const page of site.pages) {
    for (const pattern of patternsOf(page)) {
      if (pattern !== routerPath(page.path) || page.captures.length > 0) {
        checkIsFree(serving, pattern, page)
        addMatchedRoute(serving, pattern, [page])
      } else if (site.matcher.pageAt(page.fullPath.map(({ text }) => text)) === page) {
        addFixedRoute(serving, pattern, page)
      }
    }

    const wildcard = wildcardOf(page)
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
    for (const group of groups) addMatchedRoute(serving, wildcard, group, true)
}

/** A URL without parameters is a plain route, which costs no matching of ours. */
function addFixedRoute(serving: Serving, pattern: string, page: Page): void {
  const { responder, failures } = serving
  const rest = page.leftovers.find(({ count }) => count === 'rest')
  add(serving, pattern, [page], {
    handler(request, reply) {
      if (rest) request.params = { [rest.name]: [] }
      return responder.respond(page, reply)
    },
    errorHandler: (error, request, reply) => failures.handle(page, error, request, reply),
  })
}

function addMatchedRoute(serving: Serving, pattern: string, pages: Page[], isSpare = false): void {
  const { app, site, responder, failures } = serving
  const [first] = pages as [Page]
  const members = new Set(pages)
  const fullPattern = app.prefix.replace(/\/$/, '') + serving.prefix + pattern
  const isForApp = first.route?.constraints ? undefined : watchHostRoutes(app, fullPattern)

  function takes(raw: RawRequest & Matched): boolean {
    const match = site.matcher.match(raw.url ?? '')
    if (!match || match.hasExtraSlash || !members.has(match.page) || !match.page.methods.has(raw.method ?? ''))
      return false
    raw[MATCH] = match
    return !isForApp?.(raw)
  }

  function matchOf({ raw }: FastifyRequest): Match | undefined {
    const match = (raw as Matched)[MATCH]
    // The route of another site may have been willing too, and lost.
    return match && members.has(match.page) ? match : site.matcher.match(raw.url ?? '')
  }

  add(serving, pattern, pages, {
    constraints: { ...first.route?.constraints, ...onlyWhen(app, isSpare ? 'other spellings' : first.name, takes) },
    ...(isSpare && { schema: { ...first.route?.schema, hide: true } as RouteOptions['schema'] }),
    // Hooks find the parameters by name, whichever route the router took.
    onRequest: [
      (request, _reply, done) => {
        request.params = (matchOf(request) as Match).params
        done()
      },
      ...[first.route?.onRequest ?? []].flat(),
    ],
    handler: (request, reply) => responder.respond(pages.length > 1 ? (matchOf(request) as Match).page : first, reply),
    errorHandler: (error, request, reply) => failures.handle(matchOf(request)?.page ?? first, error, request, reply),
  })
}

function add(serving: Serving, pattern: string, pages: Page[], own: Omit<RouteOptions, 'method' | 'url'>): void {
  const { app, prefix, defaults, checkCrossSite } = serving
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
    throw new ConflictError(fileOf(first), 'another route of the app', app.prefix + route.url)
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
function checkIsFree(serving: Serving, pattern: string, page: Page): void {
  const { app, prefix } = serving
  const url = app.prefix.replace(/\/$/, '') + prefix + pattern
  claim(serving, page, url)
  // An app's wildcard, such as that of @fastify/static, is meant for what nothing else takes.
  const constraints = page.route?.constraints
  if (!url.endsWith('*') && [...page.methods.keys()].some((method) => app.hasRoute({ method, url, constraints }))) {
    throw new ConflictError(fileOf(page), 'another route of the app', url)
  }
}
