import type { CachePolicy } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'

/** `app.cache` */
export interface Cache {
  /**
   * Removes the pages and partials that have one of these tags, also those that are being rendered. Call it after the change
   * has been saved. With Redis, other processes follow within half a second.
   *
   * @example
   * await app.cache.invalidate(`event:${id}`, 'programme')
   */
  invalidate(...tags: (string | readonly string[])[]): Promise<void>
}

/** The argument of a route's `tags`. */
export interface RouteContext {
  readonly request: FastifyRequest
  readonly params: Record<string, unknown>
  readonly query: Record<string, unknown>
}

declare module 'fastify' {
  interface FastifyInstance {
    cache: Cache
  }

  interface FastifyContextConfig {
    /** Stores the route's answer to a GET, as it is for a visitor of whom nothing is known. */
    cache?: CachePolicy<RouteContext>
  }
}
