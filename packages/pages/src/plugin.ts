import { findCaching, findLocalization, INSPECT, PAGE_LINKS } from '@pagewright/core'
import type { FastifyInstance, FastifyPluginAsync, RouteOptions } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { ErrorHandler } from './error-pages/error-handler.ts'
import { NoLocalesError } from './errors.ts'
import { endEventStreams } from './fastify/event-streams.ts'
import { checkOptions, type PagesOptions } from './fastify/options.ts'
import { PageRegistry } from './fastify/page-registry.ts'
import { addReadyChecks } from './fastify/ready-checks.ts'
import { addNearMissRoute } from './fastify/routes/near-misses.ts'
import { addPageRoutes } from './fastify/routes/page-routes.ts'
import { addScriptRoute } from './fastify/routes/script-route.ts'
import { StaticFiles } from './fastify/routes/static-files.ts'
import { addNotFoundHandlers } from './fastify/routes/unknown-urls.ts'
import { parsePrefix } from './match/patterns.ts'
import type { RouterOptions } from './match/url.ts'
import { createCrossSiteCheck } from './middleware/cross-site.ts'
import { toListener } from './middleware/subscribers.ts'
import { flattenMiddleware } from './page/middleware.ts'
import { createEngine } from './render/template-engine.ts'
import { Responder } from './respond/responder.ts'
import { findSiteFiles } from './scan/find-files.ts'
import { findUrlLocale } from './site/locales.ts'
import { loadSite } from './site/site.ts'

async function register(app: FastifyInstance, options: PagesOptions & Pick<RouteOptions, 'logLevel'>): Promise<void> {
  checkOptions(options)
  const { namespace = 'pages', notFound = true, development = process.env.NODE_ENV !== 'production' } = options
  // Routes are added to the app itself instead of a child plugin, so that they get body parsers that are registered
  // later.
  const prefix = `/${options.prefix ?? ''}`.replace(/\/+/g, '/').replace(/\/$/, '')

  const localization = options.localePrefix ? findLocalization(app) : undefined
  if (options.localePrefix && !localization) throw new NoLocalesError()

  const engine = createEngine(app, options)
  const { mounts, files } = findSiteFiles(options, engine.extensions, (message) => app.log.warn(message))
  const site = await loadSite(files, {
    namespace,
    prefix: parsePrefix(app.prefix + prefix),
    dirs: mounts.map(({ dir }) => dir),
    extensions: engine.extensions,
    locales: localization?.locales,
    prefixEndsInSlash: /.\/$/.test(app.prefix + prefix),
    middleware: flattenMiddleware(options.middleware ?? [], 'the option "middleware"'),
    routerOptions: readRouterOptions(app),
    knownMethods: app.supportedMethods,
  })

  // All registrations share one `app.pages`. If the app has an unrelated decorator of that name, Fastify throws.
  if (!(INSPECT in Object(app.pages))) addRegistry(app)
  const registry = app.pages as PageRegistry
  localization?.addUrlReader((url) => findUrlLocale(site, url))
  engine.addSite(site, mounts)

  const subscribers = [options.subscribers ?? []].flat().map(toListener)
  const listeners = () => (subscribers.length > 0 ? [...subscribers, ...registry.listeners] : registry.listeners)
  const { translate, timing = development } = options
  const responder = new Responder(site, { engine, listeners, translate, timing, caching: findCaching(app) })
  registry.add(app, site, responder, localization)
  const dirs = [...site.dirs, ...[...site.pages, ...site.layouts.values()].flatMap((page) => page.code ?? [])]
  const errorHandler = new ErrorHandler(app, responder, { development, notFound, dirs })
  const checkCrossSite = createCrossSiteCheck(options.trustedOrigins)

  const context = {
    app,
    site,
    prefix,
    maxParamLength: readMaxParamLength(app),
    development,
    responder,
    errorHandler,
    checkCrossSite,
    staticFiles: new StaticFiles(app),
    defaults: { logLevel: options.logLevel },
  }
  addPageRoutes(context)
  addNearMissRoute(context)
  addScriptRoute(context)
  if (notFound) await addNotFoundHandlers(context)
  addReadyChecks(app, site, options)
}

function addRegistry(app: FastifyInstance): void {
  const registry = new PageRegistry()
  app.decorate('pages', registry).decorate(PAGE_LINKS, registry)
  endEventStreams(app, registry.eventStreams)
}

/** Fastify accepts these settings both in `routerOptions` and at the top level of its options. */
function readRouterOptions({ initialConfig }: FastifyInstance): RouterOptions {
  const places = [initialConfig, initialConfig.routerOptions ?? {}] as Partial<RouterOptions>[]
  const isOn = (name: keyof RouterOptions) => places.some((place) => place[name] === true)
  return {
    caseSensitive: !places.some((place) => place.caseSensitive === false),
    ignoreTrailingSlash: isOn('ignoreTrailingSlash'),
    ignoreDuplicateSlashes: isOn('ignoreDuplicateSlashes'),
    useSemicolonDelimiter: isOn('useSemicolonDelimiter'),
  }
}

function readMaxParamLength({ initialConfig }: FastifyInstance): number {
  return Math.min(initialConfig.maxParamLength ?? 100, initialConfig.routerOptions?.maxParamLength ?? 100)
}

/**
 * Serves a folder of pages: `pages/about.ejs` is the template of `/about`, and `pages/about.ejs.ts` is its code.
 *
 * @example
 * await app.register(views)
 * await app.register(pages, { dir: 'pages' })
 */
export const pages: FastifyPluginAsync<PagesOptions> = fastifyPlugin(register, {
  fastify: '5.x',
  name: '@pagewright/pages',
})
