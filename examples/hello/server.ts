import Fastify from 'fastify'
import hello from './app.ts'

const app = Fastify({ logger: { level: 'warn' } }).register(hello)
const url = await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
console.log(`Pagewright is serving ${url}`)
