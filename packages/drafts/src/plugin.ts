import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { addDraftHooks } from './fastify/hooks.ts'
import { type DraftsOptions, resolveSettings } from './options.ts'
import { Services } from './request/services.ts'
import { LEASE_MS } from './store/locks.ts'

const MIN_CLEANUP_MS = 100
const MAX_CLEANUP_MS = 10 * 60_000

async function register(app: FastifyInstance, options: DraftsOptions): Promise<void> {
  const services = new Services(resolveSettings(options))
  await services.records.setup()
  await services.watch(services.storage.recover(), app.log, 'Expired files of drafts could not be removed.')
  addDraftHooks(app, services)
  scheduleUpkeep(app, services)
}

function scheduleUpkeep(app: FastifyInstance, services: Services): void {
  const { settings, posts, receipts, locks, records, storage } = services

  function renew(): void {
    for (const post of posts) post.endIfOver()
    void services.watch(
      Promise.all([receipts.renew(), locks.renew()]),
      app.log,
      'The store of drafts could not be reached.',
    )
  }
  let cleaning: Promise<unknown> | undefined
  function cleanUp(): void {
    receipts.forgetExpired()
    cleaning ??= services
      .watch(
        Promise.all([records.deleteExpired(), storage.deleteExpiredFiles()]),
        app.log,
        'Expired drafts could not be removed.',
      )
      .then(() => (cleaning = undefined))
  }
  const interval = Math.min(Math.max(settings.maxAge, MIN_CLEANUP_MS), MAX_CLEANUP_MS)
  const timers = [setInterval(renew, LEASE_MS / 3).unref(), setInterval(cleanUp, interval).unref()]

  // The app may close its database in an `onClose` hook of its own, which can run before ours.
  app.addHook('preClose', () => services.finishWork())
  app.addHook('onClose', () => {
    for (const timer of timers) clearInterval(timer)
    for (const post of posts) post.endIfOver()
    return services.finishWork()
  })
}

/**
 * Makes each submit act once, and keeps unfinished work and files. A form takes part by printing `form.hidden()`.
 *
 * @example
 * await app.register(drafts, { secret: process.env.SECRET })
 * await app.register(pages)
 */
export const drafts: FastifyPluginAsync<DraftsOptions> = fastifyPlugin(register, {
  fastify: '5.x',
  name: '@pagewright/drafts',
})
