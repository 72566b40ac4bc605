// Serves one contender on loopback, until the benchmark that started it ends.
import { once } from 'node:events'
import { createServer } from 'node:http'
import Fastify from 'fastify'

const [module, name] = process.argv.slice(2)
const { contenders } = await import(module)
const app = Fastify({ pluginTimeout: 120_000 })
// A contender adds its routes to the app, or gives a request listener of its own.
const listener = await contenders[name](app)
const server = typeof listener === 'function' ? createServer(listener).listen(0, '127.0.0.1') : app.server
await (server === app.server ? app.listen({ host: '127.0.0.1', port: 0 }) : once(server, 'listening'))

process.on('disconnect', () => process.exit())
process.send(`http://127.0.0.1:${server.address().port}`)
