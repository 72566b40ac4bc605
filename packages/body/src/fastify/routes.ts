import type { FastifyInstance, FastifyRequest } from 'fastify'
import { type BodyLimits, DEFAULT_LIMITS, readLimits } from '../limits.ts'
import { type RouteBodyOptions, type RouteSettings, resolveRouteSettings } from './options.ts'

const OWN_LIMIT = Symbol('bodyLimit')

interface RouteConfig {
  body?: RouteBodyOptions
  [OWN_LIMIT]?: number
}

/**
 * Returns a function that finds the settings of a request's route. Routes added after the plugin are checked at boot.
 * `onRoute` does not run for earlier routes, so the settings are computed on each route's first request.
 */
export function watchRoutes(app: FastifyInstance, given: BodyLimits = {}): (request: FastifyRequest) => RouteSettings {
  const appLimit = app.initialConfig.bodyLimit
  const shared = {
    ...DEFAULT_LIMITS,
    ...readLimits({ bodySize: appLimit }, () => 'bodyLimit'),
    ...readLimits(given, (name) => `limits.${name}`),
  }

  app.addHook('onRoute', (route) => {
    resolveRouteSettings(route.config?.body, shared, route.url)
    // At request time, a route's own `bodyLimit` looks like the app's if the two are equal, so it is recorded now.
    if (route.bodyLimit === appLimit) route.config = { ...route.config, [OWN_LIMIT]: appLimit } as RouteConfig
  })

  const known = new WeakMap<object, RouteSettings>()
  return (request) => {
    const { config, bodyLimit, url = '' } = request.routeOptions
    let settings = known.get(config)
    if (!settings) {
      const own = bodyLimit === appLimit ? (config as RouteConfig)[OWN_LIMIT] : bodyLimit
      const inherited = { ...shared, ...readLimits({ bodySize: own, uploadSize: own }, () => 'bodyLimit') }
      settings = resolveRouteSettings(config.body, inherited, url)
      known.set(config, settings)
    }
    return settings
  }
}
