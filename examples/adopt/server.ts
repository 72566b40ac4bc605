import Fastify from 'fastify'
import adopt from './app.ts'

// `npm start -- views session` takes on those two alone, and `npm start` takes on all.
const names = process.argv.slice(2)
const app = Fastify({ forceCloseConnections: true }).register(adopt, { only: names.length > 0 ? names : undefined })
console.log(`Serving ${await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })}/notes`)

// Node would end the process for one promise that a page has started and not yet awaited.
process.on('unhandledRejection', (error) => console.error('A promise was rejected, and nothing handled it:', error))

// Open connections are cut at once, and the onClose hooks get five seconds.
function stop() {
  setTimeout(() => process.exit(1), 5000)
  app.close(() => process.exit())
}
process.once('SIGINT', stop).once('SIGTERM', stop)
