import Fastify from 'fastify'
import site, { options } from './app.ts'

const app = Fastify(options).register(site)
const host = process.env.HOST ?? '127.0.0.1'

const url = await app.listen({ host, port: Number(process.env.PORT ?? 3000) }).catch((error) => {
  // Any free port will do, unless one was asked for.
  if (error.code !== 'EADDRINUSE' || process.env.PORT) throw error
  return app.listen({ host, port: 0 })
})
console.log(`Pagewright is serving ${url}`)

function stop() {
  // Requests under way get their answers. Their connections would then be kept open for another 72 seconds.
  app.server.keepAliveTimeout = 1
  return app.close()
}
process.once('SIGINT', stop).once('SIGTERM', stop)
