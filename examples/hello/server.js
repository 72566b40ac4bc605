import fastifyStatic from '@fastify/static'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'

const here = (path) => new URL(path, import.meta.url)
const app = Fastify({ logger: { level: 'warn' } })

await app.register(views, { dir: here('templates'), layout: 'site' })
await app.register(pages, { dir: here('pages'), folders: { guide: here('guide') } })
await app.register(fastifyStatic, { root: here('public') })

const host = '127.0.0.1'
const url = await app.listen({ host, port: Number(process.env.PORT ?? 3000) }).catch((error) => {
  // Any free port will do, unless one was asked for.
  if (error.code !== 'EADDRINUSE' || process.env.PORT) throw error
  return app.listen({ host, port: 0 })
})
console.log(`Pagewright is serving ${url}`)
