import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { formatLocalePattern, formatRouterPath } from '../../match/patterns.ts'
import { getMainFile } from '../../page/page.ts'
import { claim } from './claims.ts'
import type { RouteContext } from './context.ts'

/** Makes each `404` page the not-found handler for its folder, unless the app has set its own. */
export async function addNotFoundHandlers(context: RouteContext): Promise<void> {
  const { app, site, prefix, errorHandler } = context
  // A route that calls `reply.callNotFound()`, as the wildcard of @fastify/static does, reaches the outermost handler.
  const findNearest = (request: FastifyRequest) => site.matcher.findEnclosing(site.notFoundPages, request.url)

  const locale = formatLocalePattern(site.localePrefix)

  for (const page of site.notFoundPages) {
    const under = prefix + formatRouterPath(page.path)
    claim(context, page, `the unknown URLs under ${app.prefix.replace(/\/$/, '') + under || '/'}`)
    const setHandler = async (scope: FastifyInstance) => {
      // Fastify's types do not list `errorHandler` here, though it takes the option as any route does.
      const options = {
        errorHandler: (error: unknown, request: FastifyRequest, reply: FastifyReply) =>
          errorHandler.handle(findNearest(request) ?? page, error, request, reply),
      }
      scope.setNotFoundHandler(options as object, (request, reply) =>
        errorHandler.notFound(findNearest(request) ?? page, reply),
      )
    }

    try {
      if (under !== '') await app.register(setHandler, { prefix: under })
      else if (app.prefix !== '') await setHandler(app)
      else {
        throwIfHandlerIsSet(app)
        // Fastify allows one handler per prefix. Setting ours in a child plugin leaves the app free to replace it
        // later.
        await app.register(setHandler, { prefix: '/' })
      }
      if (locale && page.path.length > 0)
        await app.register(setHandler, { prefix: prefix + locale + formatRouterPath(page.path) })
    } catch (error) {
      if (!/already set/.test((error as Error).message)) throw error
      app.log.info(
        `The app has a not-found handler, so ${getMainFile(page)} is used only when a page calls notFound().`,
      )
    }
  }
}

/** Fastify has no way to ask whether a not-found handler is set. */
function throwIfHandlerIsSet(app: FastifyInstance): void {
  try {
    // Without a handler this throws "already set" if there is one, and otherwise changes nothing.
    app.setNotFoundHandler(undefined as never)
  } catch (error) {
    // Tracing plugins, such as @fastify/otel, wrap the method and fail without a handler. That leaves Fastify's own flag.
    const canSet = error instanceof TypeError ? readFlag(app, 'fastify.canSetNotFoundHandler') : undefined
    if (canSet === undefined) throw error
    if (!canSet) throw new Error('A not-found handler is already set.')
  }
}

function readFlag(instance: object | null, name: string): unknown {
  if (instance === null) return undefined
  const key = Object.getOwnPropertySymbols(instance).find(({ description }) => description === name)
  return key ? Reflect.get(instance, key) : readFlag(Object.getPrototypeOf(instance), name)
}
