// First, so that the app's modules find their variables when they load.
import './env.ts'
import Fastify from 'fastify'
import site, { options } from './app.ts'
import { stopOnSignal } from './stop.ts'

process.env.NODE_ENV ??= 'production'

const app = Fastify(options).register(site)
const url = await app.listen({ host: process.env.HOST ?? '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
// Node would end the process for one promise that a page has started and not yet awaited.
process.on('unhandledRejection', (err) => app.log.error({ err }, 'A promise was rejected, and nothing handled it.'))
stopOnSignal(app)
console.log(`Serving ${url}`)
