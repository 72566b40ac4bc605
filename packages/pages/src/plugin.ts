import type { FastifyInstance, FastifyPluginAsync, RouteOptions } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { Directory } from './directory.ts'
import { listenerOf } from './events.ts'
import type { Spelling } from './match/target.ts'
import { layersOf } from './middleware/layers.ts'
import { checkOptions, type PagesOptions } from './options.ts'
import { scan } from './scan/scan.ts'
import { sourcesOf } from './scan/sources.ts'
import { crossSiteCheck } from './serve/cross-site.ts'
import { Failures } from './serve/failure.ts'
import { addNearMissRoute } from './serve/near-misses.ts'
import { checkNeighbours } from './serve/neighbours.ts'
import { prefixSegments } from './serve/patterns.ts'
import { rendererOf } from './serve/renderer.ts'
import { Responder } from './serve/respond.ts'
import { addPageRoutes } from './serve/routes.ts'
import { answerUnknownUrls } from './serve/unknown-urls.ts'
import { loadSite } from './site.ts'

async function register(app: FastifyInstance, options: PagesOptions & Pick<RouteOptions, 'logLevel'>): Promise<void> {
  checkOptions(options)
  const { namespace = 'pages', notFound = true, development = process.env.NODE_ENV !== 'production' } = options
  // Routes go on the app itself, not on a child, so that they get the body parsers that it adds later.
  const prefix = `/${options.prefix ?? ''}`.replace(/\/+/g, '/').replace(/\/$/, '')

  const renderer = rendererOf(app, options)
  const sources = sourcesOf(options, renderer.extensions)
  const files = scan(sources, renderer.extensions, (link) => {
    app.log.warn(`${link} is not served, because it is a link to nothing inside its folder. Mount it with "folders".`)
  })
  const site = await loadSite(files, {
    namespace,
    prefix: prefixSegments(app.prefix + prefix),
    dirs: sources.mounts.map(({ dir }) => dir),
    extensions: renderer.extensions,
    prefixEndsInSlash: /.\/$/.test(app.prefix + prefix),
    middleware: layersOf(options.middleware ?? [], 'the option "middleware"'),
    spelling: spellingOf(app),
    knownMethods: app.supportedMethods,
  })

  if (!app.hasDecorator('pages')) app.decorate('pages', new Directory())
  const directory = app.pages as Directory
  directory.add(site)
  renderer.adopt(site, sources.mounts)

  const subscribers = [options.subscribers ?? []].flat().map(listenerOf)
  const listeners = () => (subscribers.length > 0 ? [...subscribers, ...directory.listeners] : directory.listeners)
  const responder = new Responder(site, { renderer, listeners, translate: options.translate })
  const dirs = [...site.dirs, ...site.pages.flatMap((page) => page.code ?? [])]
  const failures = new Failures(app, responder, { development, notFound, dirs })
  const checkCrossSite = crossSiteCheck(options.trustedOrigins)

  const serving = { app, site, prefix, responder, failures, checkCrossSite, defaults: { logLevel: options.logLevel } }
  addPageRoutes(serving)
  addNearMissRoute(serving)
  if (notFound) await answerUnknownUrls(serving)
  checkNeighbours(app, site, options)
}

/** Fastify takes these in `routerOptions`, and still at the top level. */
function spellingOf({ initialConfig }: FastifyInstance): Spelling {
  const places = [initialConfig, initialConfig.routerOptions ?? {}] as Partial<Spelling>[]
  const isOn = (name: keyof Spelling) => places.some((place) => place[name] === true)
  return {
    caseSensitive: !places.some((place) => place.caseSensitive === false),
    ignoreTrailingSlash: isOn('ignoreTrailingSlash'),
    ignoreDuplicateSlashes: isOn('ignoreDuplicateSlashes'),
    useSemicolonDelimiter: isOn('useSemicolonDelimiter'),
  }
}

/**
 * Serves a folder: `pages/about.ejs` is `/about`, and `pages/about.ejs.ts` is its code.
 *
 * @example
 * await app.register(views)
 * await app.register(pages, { dir: 'pages' })
 */
export const pages: FastifyPluginAsync<PagesOptions> = fastifyPlugin(register, {
  fastify: '5.x',
  name: '@pagewright/pages',
})
