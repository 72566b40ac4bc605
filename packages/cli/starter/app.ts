import fastifyStatic from '@fastify/static'
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import pages, { frameworkErrors } from '@pagewright/pages'
import session from '@pagewright/session'
import validation from '@pagewright/validation'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'

const here = (path: string) => new URL(path, import.meta.url)

export const options = { logger: { level: 'warn' }, frameworkErrors }

export default async function site(app: FastifyInstance) {
  const secret = process.env.SESSION_SECRET ?? ''
  await app.register(fastifyStatic, { root: here('public') })
  await app.register(session, { secret })
  await app.register(body)
  await app.register(drafts, { secret })
  await app.register(validation)
  await app.register(views, { output: 'bytes' })
  await app.register(pages, { dir: here('pages') })
}
