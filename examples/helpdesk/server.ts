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

// Node would end the process for one promise that a page has started and not yet awaited.
process.on('unhandledRejection', (err) => app.log.error({ err }, 'A promise was rejected, and nothing handled it.'))

async function stop() {
  // Requests under way get five seconds. Their connections would then be kept open for another 72.
  app.server.keepAliveTimeout = 1
  setTimeout(() => app.server.closeAllConnections(), 5000)
  // In case an onClose hook never ends.
  setTimeout(() => process.exit(1), 9000)
  await app.close()
  process.exit()
}
process.once('SIGINT', stop).once('SIGTERM', stop)
