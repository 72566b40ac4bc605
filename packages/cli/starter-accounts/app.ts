import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import helmet from '@fastify/helmet'
import rateLimit from '@fastify/rate-limit'
import fastifyStatic from '@fastify/static'
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import pages, { frameworkErrors } from '@pagewright/pages'
import session from '@pagewright/session'
import validation from '@pagewright/validation'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'
import { finishJobs } from './background.ts'
import { close, migrate, store } from './db/index.ts'
import { logger } from './log.ts'
import { exitIfMissing, settings } from './settings.ts'

const here = (path: string) => new URL(path, import.meta.url)
const htmx = dirname(createRequire(import.meta.url).resolve('htmx.org'))

export const options = { logger, trustProxy: settings.trustProxy, frameworkErrors }

export default async function site(app: FastifyInstance) {
  const { secret, dataDir } = settings
  // Not earlier, because `pagewright build` starts the app too, and needs no mail server.
  app.addHook('onListen', exitIfMissing)
  app.addHook('onClose', () => finishJobs().then(close))
  await migrate()

  await app.register(helmet, {
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: "'self'",
        baseUri: "'none'",
        formAction: "'self'",
        frameAncestors: "'none'",
        objectSrc: "'none'",
      },
    },
    referrerPolicy: { policy: 'same-origin' },
  })
  await app.register(rateLimit, { global: false })
  await app.register(fastifyStatic, { root: here('public') })
  await app.register(fastifyStatic, { root: htmx, prefix: '/htmx', decorateReply: false })

  await app.register(session, { secret, store, idleTimeout: '2h', cookie: { persistent: false } })
  await app.register(body)
  await app.register(drafts, { secret, store, dir: join(dataDir, 'drafts') })
  await app.register(validation)
  await app.register(views, { dir: here('components'), output: 'bytes' })
  await app.register(pages, { dir: here('pages') })
}
