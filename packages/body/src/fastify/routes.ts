import type { FastifyInstance, FastifyRequest } from 'fastify'
import { type BodyLimits, DEFAULT_LIMITS, readLimits } from '../limits.ts'
import { type RouteBodyOptions, type RouteSettings, routeSettings } from '../options.ts'

const OWN_LIMIT = Symbol('bodyLimit')

interface RouteConfig {
  body?: RouteBodyOptions
  [OWN_LIMIT]?: number
}

/**
 * Gives a way to find the settings of a request's route. Routes added from now on are checked at boot. Fastify does not
 * show those added earlier, so the settings themselves are worked out on a route's first request.
 */
export function watchRoutes(app: FastifyInstance, given: BodyLimits = {}): (request: FastifyRequest) => RouteSettings {
  const appLimit = app.initialConfig.bodyLimit
  const shared = {
    ...DEFAULT_LIMITS,
    ...readLimits({ bodySize: appLimit }, () => 'bodyLimit'),
    ...readLimits(given, (name) => `limits.${name}`),
  }

  app.addHook('onRoute', (route) => {
    routeSettings(route.config?.body, shared, route.url)
    // Later, a route's own limit cannot be told from the app's if the two are equal.
    if (route.bodyLimit === appLimit) route.config = { ...route.config, [OWN_LIMIT]: appLimit } as RouteConfig
  })

  const known = new WeakMap<object, RouteSettings>()
  return (request) => {
    const { config, bodyLimit, url = '' } = request.routeOptions
    let settings = known.get(config)
    if (!settings) {
      const own = bodyLimit === appLimit ? (config as RouteConfig)[OWN_LIMIT] : bodyLimit
      const inherited = { ...shared, ...readLimits({ bodySize: own, uploadSize: own }, () => 'bodyLimit') }
      settings = routeSettings(config.body, inherited, url)
      known.set(config, settings)
    }
    return settings
  }
}
