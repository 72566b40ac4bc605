// Serves one contender on loopback, until the benchmark that started it ends.
import { executionAsyncResource } from 'node:async_hooks'
import { once } from 'node:events'
import { createServer } from 'node:http'

// A full collection at a moment when no tick is queued makes every later process.nextTick() several times slower.
// Which contender that hits is luck, so each keeps one tick alive.
globalThis.keptTick = await new Promise((resolve) => process.nextTick(() => resolve(executionAsyncResource())))

const { default: Fastify } = await import('fastify')
const [module, name] = process.argv.slice(2)
const { contenders } = await import(module)
const app = Fastify({ pluginTimeout: 120_000 })
// A contender adds its routes to the app, or gives a request listener of its own.
const listener = await contenders[name](app)
const server = typeof listener === 'function' ? createServer(listener).listen(0, '127.0.0.1') : app.server
await (server === app.server ? app.listen({ host: '127.0.0.1', port: 0 }) : once(server, 'listening'))

process.on('message', () => {
  globalThis.gc()
  process.send(process.memoryUsage())
})
process.on('disconnect', () => process.exit())
process.send(`http://127.0.0.1:${server.address().port}`)
