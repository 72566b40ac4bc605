import Fastify from 'fastify'
import adopt from './app.ts'

// `npm start -- views session` takes on those two alone, and `npm start` takes on all.
const names = process.argv.slice(2)
const app = Fastify().register(adopt, { only: names.length > 0 ? names : undefined })
console.log(`Serving ${await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })}/notes`)
