import { listNeededServices } from '@pagewright/core'
import type { FastifyInstance } from 'fastify'
import { NoParserError } from '../errors.ts'
import { checkServices } from '../middleware/services.ts'
import { listServices } from '../page/middleware.ts'
import { getMainFile } from '../page/page.ts'
import type { Site } from '../site/site.ts'
import type { PagesOptions } from './options.ts'

/**
 * When all plugins have loaded, checks that the services and the body parser that the pages need exist, and creates the
 * action schemas that are functions of the app.
 */
export function addReadyChecks(app: FastifyInstance, site: Site, { subscribers = [] }: PagesOptions): void {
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

    for (const page of site.pages) for (const action of page.actions?.values() ?? []) action.prepare(app)
    const withForm = site.pages.find((page) => page.actions && page.template)
    const types = ['application/x-www-form-urlencoded', 'multipart/form-data', '*']
    const hasParser = app.hasPlugin('@pagewright/body') || types.some((type) => app.hasContentTypeParser(type))
    if (withForm && !hasParser) throw new NoParserError(getMainFile(withForm))
  })
}
