import { CACHE, type Caching } from '@pagewright/core'
import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { RegistrationError } from './errors.ts'
import type { Cache } from './fastify/decorators.ts'
import { warnOfEarlyRoutes } from './fastify/early-routes.ts'
import { addRouteCaching } from './fastify/routes.ts'
import { type CacheOptions, checkTags, resolveSettings } from './options.ts'
import { Partials } from './partials/partials.ts'
import { Sharing } from './redis/sharing.ts'
import { Store } from './store/store.ts'
import { waitAtMost } from './store/wait-at-most.ts'

/** How long closing waits for the renewals of stale pages. */
const MAX_CLOSING_MS = 2000

async function register(app: FastifyInstance, options: CacheOptions): Promise<void> {
  const { maxSize, redis, isOn } = resolveSettings(options)
  if (app.hasDecorator(CACHE)) throw new RegistrationError()
  const store = new Store(maxSize)
  const sharing = redis && new Sharing(redis, store, app.log)
  const storeIfOn = isOn ? store : undefined
  const partials = new Partials(storeIfOn, app.log)

  warnOfEarlyRoutes(app)
  const caching: Caching = {
    preparePage: addRouteCaching(app, storeIfOn),
    getPartial: (partial) => partials.get(partial),
  }
  const api: Cache = {
    async invalidate(...given) {
      const tags = checkTags(given.flat(), 'app.cache.invalidate()')
      store.invalidate(tags)
      await sharing?.announce(tags)
    },
  }
  app.decorate(CACHE, caching).decorate('cache', api)

  // The app may close its database and its Redis in an `onClose` hook of its own, which can run before ours.
  app.addHook('preClose', async () => {
    await Promise.all([waitAtMost(store.finishRenders(), MAX_CLOSING_MS), sharing?.stop()])
  })
  await sharing?.start()
}

/**
 * Stores pages, the answers of routes, and partials. Only a render for nobody is stored, so no visitor gets another's page.
 *
 * @example
 * await app.register(cache)
 * app.get('/prices', { config: { cache: { maxAge: '1m', tags: ['prices'] } } }, listPrices)
 * await app.cache.invalidate('prices')
 */
export const cache: FastifyPluginAsync<CacheOptions> = fastifyPlugin(register, {
  fastify: '5.x',
  name: '@pagewright/cache',
})
