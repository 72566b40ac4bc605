// Serves one contender on loopback, until the benchmark that started it ends.
import Fastify from 'fastify'

const [module, name] = process.argv.slice(2)
const { contenders } = await import(module)
const app = Fastify()
await contenders[name](app)
process.on('disconnect', () => process.exit())
process.send(await app.listen({ host: '127.0.0.1', port: 0 }))
