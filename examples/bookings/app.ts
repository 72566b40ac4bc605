import helmet from '@fastify/helmet'
import rateLimit from '@fastify/rate-limit'
import fastifyStatic from '@fastify/static'
import body from '@pagewright/body'
import cache from '@pagewright/cache'
import container from '@pagewright/container'
import drafts from '@pagewright/drafts'
import i18n from '@pagewright/i18n'
import pages, { frameworkErrors } from '@pagewright/pages'
import session, { sqliteStore } from '@pagewright/session'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'
import { helpers } from './helpers.ts'
import { createServices } from './services/index.ts'
import { readStoredSecret } from './services/setup.ts'
import { CURRENCY, TIME_ZONE } from './site.ts'

const here = (path: string) => new URL(path, import.meta.url)
// From the working directory, because each build replaces the folder that `here` leads into.
const DATABASE_FILE = process.env.DATABASE_FILE ?? 'data/bookings.db'

const POLICY = {
  defaultSrc: ["'none'"],
  scriptSrc: ["'self'"],
  styleSrc: ["'self'"],
  imgSrc: ["'self'"],
  connectSrc: ["'self'"],
  formAction: ["'self'"],
  baseUri: ["'none'"],
  frameAncestors: ["'none'"],
}

export { helpers }
export const options = { logger: { level: process.env.LOG_LEVEL ?? 'warn' }, frameworkErrors }

export default async function bookings(
  app: FastifyInstance,
  { databaseFile = DATABASE_FILE, redisUrl = process.env.REDIS_URL },
) {
  await app.register(container, createServices(databaseFile, redisUrl))
  await app.register(helmet, {
    contentSecurityPolicy: { useDefaults: false, directives: POLICY },
    // A deferred part is put in its place by an inline script, which needs a nonce.
    enableCSPNonces: true,
    // Helmet's default hides `Origin`, which the check for cross-site posts needs on plain HTTP.
    referrerPolicy: { policy: 'same-origin' },
  })
  await app.register(rateLimit, { global: false })
  await app.register(fastifyStatic, { root: [here('build'), here('public')], prefix: '/assets' })

  const db = app.container.get('db')
  const secret = process.env.SESSION_SECRET ?? readStoredSecret(db)
  await app.register(session, { secret, store: sqliteStore(db.client), idleTimeout: '1d' })
  await app.register(body, { limits: { files: 1, fileSize: '2MB' } })
  await app.register(drafts, {
    secret,
    store: sqliteStore(db.client, { table: 'drafts' }),
    dir: databaseFile === ':memory:' ? undefined : `${databaseFile}-uploads`,
  })
  const changes = app.container.get('changes')
  await app.register(cache, { redis: changes.redis })
  changes.onAnnounce((eventId) => app.cache.invalidate('programme', `event:${eventId}`))
  await app.register(i18n, { locales: ['en', 'de'], dir: here('locales'), timeZone: TIME_ZONE })
  await app.register(views, {
    dir: here('templates'),
    helpers,
    output: 'bytes',
    assets: { base: '/assets', manifest: here('build/.vite/manifest.json') },
    timeZone: TIME_ZONE,
    currency: CURRENCY,
  })
  await app.register(pages, { dir: here('pages'), localePrefix: true })
}
