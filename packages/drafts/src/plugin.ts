import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { addDraftHooks } from './fastify/hooks.ts'
import { checkOnce } from './fastify/registration.ts'
import { addReloadHook } from './fastify/reload.ts'
import { type DraftsOptions, resolveSettings } from './options.ts'
import { Services } from './request/services.ts'
import { limitWait } from './store/limit-wait.ts'
import { LEASE_MS } from './store/locks.ts'

const MIN_CLEANUP_MS = 100
const MAX_CLEANUP_MS = 10 * 60_000
/** Slow storage must not fail the boot. The cleanup goes on after it. */
const MAX_RECOVERY_MS = 3000
const NOT_ATOMIC =
  'The store of drafts has no createIfAbsent(), so it can serve only one process. With several, a double click may act twice.'

async function register(app: FastifyInstance, options: DraftsOptions): Promise<void> {
  const settings = resolveSettings(options)
  checkOnce(app)
  const services = new Services(settings)
  await services.records.setup()
  if (settings.store && !settings.store.createIfAbsent) app.log.warn(NOT_ATOMIC)
  const recovering = services.watch(
    services.storage.recover(),
    app.log,
    'Expired files of drafts could not be removed.',
  )
  await Promise.allSettled([limitWait(recovering, MAX_RECOVERY_MS)])
  addReloadHook(app, services)
  addDraftHooks(app, services)
  scheduleUpkeep(app, services)
}

function scheduleUpkeep(app: FastifyInstance, services: Services): void {
  const { settings, posts, receipts, locks, claims, records, storage } = services

  function renew(): void {
    for (const post of posts.list()) post.endIfOver()
    void services.watch(
      Promise.all([receipts.renew(), locks.renew(), claims.clearAbandoned()]),
      app.log,
      'The store of drafts could not be reached.',
    )
  }
  let cleaning: Promise<unknown> | undefined
  function cleanUp(): void {
    receipts.forgetExpired()
    cleaning ??= Promise.all([
      services.watch(records.deleteExpired(), app.log, 'Expired drafts could not be removed.'),
      services.watch(storage.deleteExpiredFiles(), app.log, 'Expired files of drafts could not be removed.'),
    ]).then(() => (cleaning = undefined))
  }
  const interval = Math.min(Math.max(settings.maxAge, MIN_CLEANUP_MS), MAX_CLEANUP_MS)
  const renewalTimer = setInterval(renew, LEASE_MS / 3).unref()
  const cleanupTimer = setInterval(cleanUp, interval).unref()

  // The app may close its database in an `onClose` hook of its own, which can run before ours.
  app.addHook('preClose', () => {
    clearInterval(cleanupTimer)
    return services.finishWork()
  })
  app.addHook('onClose', () => {
    // Posts that are still running need their leases until now.
    clearInterval(renewalTimer)
    for (const post of posts.list()) post.endIfOver()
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
