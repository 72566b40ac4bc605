import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { SetupError } from './errors.ts'
import { createCookies } from './fastify/cookies.ts'
import { quote } from './input/invalid-value.ts'
import './fastify/decorators.ts'
import { addSessionHooks } from './fastify/hooks.ts'
import { createOldSessions } from './fastify/old-cookie.ts'
import { createSessions, type Sessions } from './session/sessions.ts'
import type { SessionOptions } from './settings/options.ts'
import { resolveSettings } from './settings/settings.ts'

async function register(app: FastifyInstance, options: SessionOptions): Promise<void> {
  const settings = resolveSettings(options)
  const { store, cleanupInterval } = settings
  try {
    await store?.setup?.()
  } catch (cause) {
    const { message, code } = Object(cause) as NodeJS.ErrnoException
    throw new SetupError(message || code || quote(cause), { cause })
  }

  const cookies = createCookies(settings.cookie)
  const old = options.from === undefined ? undefined : await createOldSessions(app, options.from, settings, cookies)
  const sessions = createSessions(settings, old?.revokeUser)
  app.decorate('sessions', sessions)
  addSessionHooks(app, settings, cookies, old)
  if (store?.deleteExpired && cleanupInterval) scheduleCleanup(app, sessions, cleanupInterval)
}

function scheduleCleanup(app: FastifyInstance, sessions: Sessions, interval: number): void {
  let running: Promise<unknown> | undefined
  const timer = setInterval(() => {
    running ??= sessions
      .cleanup()
      .catch((err) => app.log.warn({ err }, 'Expired sessions could not be removed.'))
      .finally(() => (running = undefined))
  }, interval).unref()

  // `preClose` runs before the `onClose` hooks, in which the app may close its database.
  app.addHook('preClose', async () => {
    clearInterval(timer)
    await running
  })
}

/**
 * Adds `request.session` and `app.sessions`.
 *
 * @example
 * await app.register(session, { secret: process.env.SESSION_SECRET, store: redisStore(client) })
 * app.post('/cart', async (request) => request.session.set('cart', ['tea']))
 */
export const session: FastifyPluginAsync<SessionOptions> = fastifyPlugin(register, {
  fastify: '5.x',
  name: '@pagewright/session',
})
