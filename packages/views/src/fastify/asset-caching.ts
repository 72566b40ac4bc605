import type { FastifyInstance } from 'fastify'

/** What `@fastify/static` sends unless it is told otherwise. */
const DEFAULT_OF_STATIC = 'public, max-age=0'

/**
 * Lets browsers keep the files at these paths for a year. Any other `Cache-Control` stays, because the app has chosen
 * it, or the session plugin has for a response with a cookie.
 */
export function cacheAssets(app: FastifyInstance, paths: ReadonlySet<string>): void {
  if (paths.size === 0) return
  app.addHook('onSend', (request, reply, payload, done) => {
    if (paths.has(request.url) && reply.statusCode < 400 && reply.getHeader('cache-control') === DEFAULT_OF_STATIC)
      reply.header('cache-control', 'public, max-age=31536000, immutable')
    done(null, payload)
  })
}
