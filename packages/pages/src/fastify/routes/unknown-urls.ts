import type { FastifyInstance } from 'fastify'
import { getMainFile } from '../../page/page.ts'
import { claim } from './claims.ts'
import type { RouteContext } from './context.ts'
import { routerPath } from './patterns.ts'

/** Has each `404` template answer the unknown URLs under its folder, unless the app has a handler for them. */
export async function answerUnknownUrls(context: RouteContext): Promise<void> {
  const { app, site, prefix, errorHandler } = context
  for (const page of site.notFoundPages) {
    const under = prefix + routerPath(page.path)
    claim(context, page, `the unknown URLs under ${app.prefix.replace(/\/$/, '') + under || '/'}`)
    const setHandler = async (scope: FastifyInstance) => {
      scope.setNotFoundHandler((_request, reply) => errorHandler.notFound(page, reply))
    }

    try {
      if (under !== '') await app.register(setHandler, { prefix: under })
      else if (app.prefix !== '') await setHandler(app)
      else {
        // Without a handler, this changes nothing, but it throws if the app has set one.
        app.setNotFoundHandler(undefined as never)
        // Set from a child, ours does not use up the app's one call, so one that the app sets later replaces it.
        await app.register(setHandler, { prefix: '/' })
      }
    } catch (error) {
      if (!/already set/.test((error as Error).message)) throw error
      app.log.info(
        `The app has a not-found handler, so ${getMainFile(page)} is used only when a page calls notFound().`,
      )
    }
  }
}
