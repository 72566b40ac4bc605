// Fastify tells a plugin only of the routes that are added after it, so an earlier route's `config.cache` has no effect.
import type { FastifyInstance } from 'fastify'

/** Logs each such route at its first request. An app without earlier routes gets no hook. */
export function warnOfEarlyRoutes(app: FastifyInstance): void {
  if (!app.printRoutes().includes('GET')) return
  const handled = new Set<string | undefined>()
  app.addHook('onRoute', ({ url, method, config }) => {
    // The route of a prefix also answers with a final slash, and Fastify does not announce that form.
    if (config?.cache !== undefined && method.includes('GET')) handled.add(url).add(`${url}/`)
  })
  app.addHook('onRequest', (request, _reply, done) => {
    const { url, config } = request.routeOptions
    if (request.method === 'GET' && config?.cache !== undefined && !handled.has(url)) {
      handled.add(url)
      request.log.warn(
        `The route ${url} is not cached, because it was added before the cache plugin had loaded. Add it after "await app.register(cache)".`,
      )
    }
    done()
  })
}
