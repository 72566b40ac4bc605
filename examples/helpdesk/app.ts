import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import helmet from '@fastify/helmet'
import fastifyStatic from '@fastify/static'
import body from '@pagewright/body'
import container from '@pagewright/container'
import drafts from '@pagewright/drafts'
import i18n from '@pagewright/i18n'
import pages, { frameworkErrors } from '@pagewright/pages'
import session from '@pagewright/session'
import validation from '@pagewright/validation'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'
import { services } from './services/index.ts'

const here = (path: string) => new URL(path, import.meta.url)
const htmx = dirname(createRequire(import.meta.url).resolve('htmx.org'))
const timeZone = process.env.TIME_ZONE ?? 'UTC'

export const options = { logger: { level: process.env.LOG_LEVEL ?? 'warn' }, frameworkErrors }

export default async function helpdesk(app: FastifyInstance) {
  await app.register(container, services)
  await app.register(helmet, {
    contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } },
    referrerPolicy: { policy: 'same-origin' },
  })
  await app.register(fastifyStatic, { root: here('public'), prefix: '/assets' })
  await app.register(fastifyStatic, { root: htmx, prefix: '/assets/htmx', decorateReply: false })

  const { secret, store } = app.container.get('sessionOptions')
  await app.register(session, { secret, store, idleTimeout: '7d' })
  await app.register(body, { limits: { files: 1, fileSize: '10MB' } })
  await app.register(drafts, { secret, store })
  await app.register(i18n, { locales: ['en'], dir: here('locales') })
  await app.register(validation)
  await app.register(views, { dir: here('templates'), assets: { base: '/assets' }, timeZone, output: 'bytes' })
  await app.register(pages, { dir: here('pages'), folders: { admin: here('admin') } })
}
