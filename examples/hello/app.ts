import { randomBytes } from 'node:crypto'
import fastifyStatic from '@fastify/static'
import body from '@pagewright/body'
import pages, { frameworkErrors } from '@pagewright/pages'
import session from '@pagewright/session'
import validation from '@pagewright/validation'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'

const here = (path: string) => new URL(path, import.meta.url)

export const options = { logger: { level: 'warn' }, frameworkErrors }

export default async function hello(app: FastifyInstance) {
  await app.register(views, { dir: here('templates'), layout: 'site', output: 'bytes' })
  await app.register(pages, { dir: here('pages'), folders: { guide: here('guide') } })
  await app.register(fastifyStatic, { root: here('public') })

  // These three are for the contact form. Its session holds one message for one redirect, so any secret will do.
  await app.register(body)
  await app.register(validation)
  await app.register(session, { secret: randomBytes(32) })
}
