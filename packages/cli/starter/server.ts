import { existsSync } from 'node:fs'
import Fastify from 'fastify'
import site, { options } from './app.ts'

if (existsSync('.env')) process.loadEnvFile()
process.env.NODE_ENV ??= 'production'

const app = Fastify(options).register(site)
const url = await app.listen({ host: process.env.HOST ?? '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
console.log(`Serving ${url}`)

function stop() {
  // Requests under way get their answers. Their connections would then be kept open for another 72 seconds.
  app.server.keepAliveTimeout = 1
  return app.close()
}
process.once('SIGINT', stop).once('SIGTERM', stop)
