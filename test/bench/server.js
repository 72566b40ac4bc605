// Serves one contender on loopback, until the benchmark that started it ends.
import Fastify from 'fastify'
import { contenders } from './contenders.js'

const app = Fastify()
await contenders[process.argv[2]](app)
process.on('disconnect', () => process.exit())
process.send(await app.listen({ host: '127.0.0.1', port: 0 }))
