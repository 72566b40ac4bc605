import type { FastifyInstance } from 'fastify'
import { RegistrationError } from '../errors.ts'

/** The contexts that have the plugin, by their app's server. A context inherits from the one around it. */
const contexts = new WeakMap<FastifyInstance['server'], FastifyInstance[]>()
const isAround = (outer: object, inner: object) => Object.prototype.isPrototypeOf.call(outer, inner)

/** With two registrations on one route, each post would wait for itself. */
export function checkOnce(app: FastifyInstance): void {
  const others = contexts.get(app.server) ?? []
  if (others.some((other) => other === app || isAround(other, app) || isAround(app, other)))
    throw new RegistrationError('is registered twice for the same routes. Keep only the outer registration.')
  contexts.set(app.server, [...others, app])
}

/** In a context beside the routes, the plugin would do nothing, and no form would show that. */
export function checkHasRoutes(app: FastifyInstance, hook: { name: string }): void {
  if (!('register' in Object.getPrototypeOf(app))) return
  let hasRoutes = false
  app.addHook('onRoute', () => {
    hasRoutes = true
  })
  app.addHook('onReady', async () => {
    // `onRoute` misses the routes that were added before the plugin had loaded.
    if (hasRoutes || app.printRoutes({ includeHooks: true }).includes(`${hook.name}()`)) return
    throw new RegistrationError(
      'is registered in a context that has no routes. Register it on the app itself, or wrap your plugin in fastify-plugin.',
    )
  })
}
