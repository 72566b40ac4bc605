import { isDeepStrictEqual } from 'node:util'
import { getNotes, type Oversize } from '@pagewright/core'
import { explainOversize } from '@pagewright/forms/internal'
import type { FastifyRequest, onRequestHookHandler, RouteOptions } from 'fastify'
import { ConflictError } from '../../errors.ts'
import { addFragmentHooks } from '../../fragments/hooks.ts'
import type { Match } from '../../match/matcher.ts'
import { formatLocalePattern, formatRouterPath, getFallbackWildcard, listRoutePatterns } from '../../match/patterns.ts'
import { getMainFile, type Page } from '../../page/page.ts'
import { claim } from './claims.ts'
import { createConstraint, type RawRequest } from './constraint.ts'
import type { RouteContext } from './context.ts'
import { createHostRouteCheck } from './host-routes.ts'
import { isNearMiss } from './near-misses.ts'

/** The router allows 31 constrained routes for one pattern. This limit leaves some of them for the app. */
const MAX_WILDCARDS = 20
/** Caches the match on the raw request during routing, so that the handler does not have to match the URL again. */
const MATCH = Symbol('match')
type MatchHolder = { [MATCH]?: Match }
type OwnOptions = Omit<RouteOptions, 'method' | 'url'>
const BODILESS = ['GET', 'HEAD', 'TRACE']

/** What a page's routes depend on. */
const listOptions = ({ route, allowCrossSite, fragment }: Page) => [route, allowCrossSite, fragment !== undefined]

export function addPageRoutes(context: RouteContext): void {
  const { site } = context
  for (const page of site.pages) {
    for (const pattern of listRoutePatterns(page)) {
      if (pattern !== formatRouterPath(page.path) || page.captures.length > 0) {
        checkForConflict(context, pattern, page)
        addMatchedRoute(context, pattern, [page])
      } else if (site.matcher.findPage(page.fullPath.map(({ text }) => text)) === page) {
        addFixedRoute(context, pattern, page)
      }
    }
  }
  addFallbackRoutes(context, '', site.pages)

  const locale = formatLocalePattern(site.localePrefix)
  if (locale !== undefined) addLocaleRoutes(context, locale)
}

/**
 * The other locales cost few routes, however many there are: they share one parameter, and the pages without route
 * options share one wildcard.
 */
function addLocaleRoutes(context: RouteContext, locale: string): void {
  const hasOptions = (page: Page) => listOptions(page).some(Boolean)
  const special = context.site.pages.filter(hasOptions)
  const plain = context.site.pages.filter((page) => !hasOptions(page))
  for (const page of special)
    for (const pattern of listRoutePatterns(page)) addMatchedRoute(context, locale + pattern, [page], 'other locales')
  addFallbackRoutes(context, locale, special)
  if (plain.length > 0) for (const rest of ['', '/*']) addMatchedRoute(context, locale + rest, plain, 'other locales')
}

function addFallbackRoutes(context: RouteContext, start: string, pages: readonly Page[]): void {
  const wildcards = new Map<string, Page[][]>()
  for (const page of pages) {
    const wildcard = getFallbackWildcard(page, context.maxParamLength)
    if (wildcard === undefined) continue
    // Pages with the same route options share one wildcard.
    const groups = wildcards.get(wildcard) ?? []
    const group = groups.find(([first]) => isDeepStrictEqual(listOptions(first as Page), listOptions(page)))
    if (group) group.push(page)
    else if (groups.length < MAX_WILDCARDS) wildcards.set(wildcard, [...groups, [page]])
  }

  for (const [wildcard, groups] of wildcards)
    for (const group of groups) addMatchedRoute(context, start + wildcard, group, 'other spellings')
}

/** A URL without parameters gets an ordinary Fastify route, which never calls our matcher. */
function addFixedRoute(context: RouteContext, pattern: string, page: Page): void {
  const { responder, errorHandler } = context
  const rest = page.trailingParams.find(({ count }) => count === 'rest')
  const own: OwnOptions = {
    handler(request, reply) {
      if (rest) request.params = { [rest.name]: [] }
      return responder.respond(page, reply)
    },
    errorHandler: (error, request, reply) => errorHandler.handle(page, error, request, reply),
  }
  addRoutes(context, pattern, [page], own, () => page)
}

/** `extra` is the label of a route that serves further URLs of its pages. API docs leave such a route out. */
function addMatchedRoute(context: RouteContext, pattern: string, pages: Page[], extra?: string): void {
  const { app, site, responder, errorHandler, staticFiles } = context
  const [first] = pages as [Page]
  const members = new Set(pages)
  const fullPattern = app.prefix.replace(/\/$/, '') + context.prefix + pattern
  const isForApp = first.route?.constraints ? undefined : createHostRouteCheck(app, fullPattern)

  function matches(raw: RawRequest & MatchHolder): boolean {
    const match = site.matcher.match(raw.url ?? '')
    if (!match || !members.has(match.page) || isNearMiss(match, raw.method ?? '')) return false
    raw[MATCH] = match
    return !isForApp?.(raw) && !staticFiles.isFile(raw)
  }

  function findMatch({ raw }: FastifyRequest): Match | undefined {
    const match = (raw as MatchHolder)[MATCH]
    // The cached match may be from another site, whose constraint also passed but whose route was not chosen.
    return match && members.has(match.page) ? match : site.matcher.match(raw.url ?? '')
  }

  const findPage = (request: FastifyRequest) => findMatch(request)?.page ?? first

  const own: OwnOptions = {
    constraints: {
      ...first.route?.constraints,
      ...createConstraint(app, extra ?? first.name, matches),
    },
    ...(extra && { schema: { ...first.route?.schema, hide: true } as RouteOptions['schema'] }),
    // Set the params first, so that the app's hooks see the same names on a page's own route and on the fallback
    // wildcard.
    onRequest: [
      (request, reply, done) => {
        const match = findMatch(request) as Match
        request.params = match.params
        staticFiles.unlessFile(match, reply, done)
      },
      ...[first.route?.onRequest ?? []].flat(),
    ],
    handler: (request, reply) =>
      responder.respond(pages.length > 1 ? (findMatch(request) as Match).page : first, reply),
    errorHandler: (error, request, reply) => errorHandler.handle(findPage(request), error, request, reply),
  }
  addRoutes(context, pattern, pages, own, findPage)
}

function addRoutes(
  context: RouteContext,
  pattern: string,
  pages: Page[],
  own: OwnOptions,
  findPage: (request: FastifyRequest) => Page,
): void {
  const { app, prefix, defaults, checkCrossSite } = context
  const [first] = pages as [Page]
  // V8 takes many times as long for a literal with several spreads, which a large site feels at its start.
  const route: Omit<RouteOptions, 'method'> = Object.assign({}, defaults, first.route, own, {
    errorHandler: first.route?.errorHandler ?? own.errorHandler,
    url: prefix + pattern || '/',
    prefixTrailingSlash: 'no-slash' as const,
    exposeHeadRoute: true,
  })
  if (first.fragment !== undefined) Object.assign(route, addFragmentHooks(route, context.development))

  // Fastify adds a HEAD route for each GET route, and rejects a body schema on both.
  const methods = new Set(pages.flatMap((page) => [...page.methods.keys()]))
  if (methods.has('GET')) methods.delete('HEAD')
  const reading = [...methods].filter((method) => BODILESS.includes(method))
  const writing = [...methods].filter((method) => !BODILESS.includes(method))
  const { body: _, ...withoutBody } = route.schema ?? {}
  const beforeWriting: onRequestHookHandler = (request, _reply, done) => {
    if (isUpload(request) && findPage(request).actions) reportOversizeInForm(request)
    done(first.allowCrossSite || request.method === 'OPTIONS' ? undefined : checkCrossSite(request))
  }
  const guarded = [beforeWriting, ...[route.onRequest ?? []].flat()]

  try {
    if (reading.length > 0) app.route(copyArraysOnRead(route, { method: reading, schema: route.schema && withoutBody }))
    if (writing.length > 0) app.route(copyArraysOnRead(route, { method: writing, onRequest: guarded }))
  } catch (error) {
    if ((error as { code?: string }).code !== 'FST_ERR_DUPLICATED_ROUTE') throw error
    throw new ConflictError(getMainFile(first), 'another route of the app', app.prefix + route.url)
  }
}

/** The form of an action can say that a file was over a limit, so the body plugin need not end the request for that. */
function reportOversizeInForm(request: FastifyRequest): void {
  const explain = (oversize: Oversize) => explainOversize(oversize, request)
  getNotes(request.raw).explainOversize = explain
}

function isUpload({ method, headers }: FastifyRequest): boolean {
  return method === 'POST' && /^multipart\/form-data/i.test(headers['content-type'] ?? '')
}

/**
 * Plugins push hooks onto a route's arrays in `onRoute`, but a page's routes share one options object. The getters
 * return a new array on each read, so every route gets its own. That includes the HEAD route, which Fastify creates
 * from a shallow copy of the options.
 */
function copyArraysOnRead(
  shared: Omit<RouteOptions, 'method'>,
  own: Pick<RouteOptions, 'method'> & Partial<RouteOptions>,
): RouteOptions {
  const route = Object.assign({}, shared, own)
  for (const name of Object.keys(route)) {
    const list = route[name as keyof RouteOptions]
    if (Array.isArray(list)) Object.defineProperty(route, name, { get: () => list.slice() })
  }
  return route
}

/**
 * Fastify does not see a duplicate when one of the routes has a constraint, so patterns with parameters are checked
 * here.
 */
function checkForConflict(context: RouteContext, pattern: string, page: Page): void {
  const { app, prefix } = context
  const url = app.prefix.replace(/\/$/, '') + prefix + pattern
  claim(context, page, url)
  // A wildcard of the app, such as the one from @fastify/static, is only a fallback and so is not a conflict.
  const constraints = page.route?.constraints
  if (!url.endsWith('*') && [...page.methods.keys()].some((method) => app.hasRoute({ method, url, constraints }))) {
    throw new ConflictError(getMainFile(page), 'another route of the app', url)
  }
}
