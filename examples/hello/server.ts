import Fastify from 'fastify'
import hello, { options } from './app.ts'

const app = Fastify({ ...options, forceCloseConnections: true }).register(hello)
const url = await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
console.log(`Pagewright is serving ${url}`)

// Node would end the process for one promise that a page has started and not yet awaited.
process.on('unhandledRejection', (err) => app.log.error({ err }, 'A promise was rejected, and nothing handled it.'))

// Open connections are cut at once, and the onClose hooks get five seconds.
function stop() {
  setTimeout(() => process.exit(1), 5000)
  app.close(() => process.exit())
}
process.once('SIGINT', stop).once('SIGTERM', stop)
