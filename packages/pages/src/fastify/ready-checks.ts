import { findViews, listNeededServices } from '@pagewright/core'
import type { FastifyInstance } from 'fastify'
import { NoParserError } from '../errors.ts'
import { checkServices } from '../middleware/services.ts'
import { listServices } from '../page/middleware.ts'
import { getMainFile } from '../page/page.ts'
import type { Site } from '../site/site.ts'
import type { PagesOptions } from './options.ts'

const NO_TEMPLATES =
  'has code but no template, so each page sends its data as JSON. If a compiler has written this folder, copy the templates into it.'

/**
 * When all plugins have loaded, checks that the services and the body parser that the pages need exist, and creates the
 * action schemas that are functions of the app.
 */
export function addReadyChecks(app: FastifyInstance, site: Site, options: PagesOptions): void {
  const { subscribers = [] } = options
  const pipes: { scope: FastifyInstance; names: readonly string[]; url: string }[] = []
  app.addHook('onRoute', function ({ handler, url }) {
    const names = listNeededServices(handler)
    if (names.length > 0) pipes.push({ scope: this, names, url })
  })

  app.addHook('onReady', async () => {
    for (const { scope, names, url } of pipes) checkServices(scope, names, `The pipe of ${url}`)
    for (const page of [...site.pages, ...site.notFoundPages]) {
      for (const layer of page.middleware) checkServices(app, listServices([layer]), `The middleware ${layer.label}`)
    }
    checkServices(
      app,
      [subscribers].flat().filter((each) => typeof each === 'string'),
      'The option "subscribers"',
    )

    if (lacksTemplates(app, site, options)) app.log.warn(`${site.dirs.join(', ')} ${NO_TEMPLATES}`)
    for (const page of site.pages) for (const action of page.actions?.values() ?? []) action.prepare(app)
    const withForm = site.pages.find((page) => page.actions && page.template)
    const types = ['application/x-www-form-urlencoded', 'multipart/form-data', '*']
    const hasParser = app.hasPlugin('@pagewright/body') || types.some((type) => app.hasContentTypeParser(type))
    if (withForm && !hasParser) throw new NoParserError(getMainFile(withForm))
  })
}

/** A compiler such as `tsc` copies no templates. Each page is then an endpoint, which shows data that its template would not. */
function lacksTemplates(app: FastifyInstance, site: Site, { viewProperty = 'view' }: PagesOptions): boolean {
  const all = [...site.pages, ...site.layouts.values(), ...site.notFoundPages, ...site.errorPages]
  const hasViews = findViews(Reflect.get(app, viewProperty)) !== undefined
  return hasViews && site.pages.some((page) => page.load) && !all.some((page) => page.template)
}
