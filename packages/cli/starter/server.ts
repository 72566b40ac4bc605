import { existsSync } from 'node:fs'
import Fastify from 'fastify'
import site, { options } from './app.ts'

if (existsSync('.env')) process.loadEnvFile()
process.env.NODE_ENV ??= 'production'

const app = Fastify(options).register(site)
const url = await app.listen({ host: process.env.HOST ?? '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
console.log(`Serving ${url}`)

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.close())
