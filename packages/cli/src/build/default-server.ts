/** The server of an app that has none of its own. */
export const createDefaultServer = (app: string) => `import { existsSync } from 'node:fs'
import Fastify from 'fastify'

if (existsSync('.env')) process.loadEnvFile()
process.env.NODE_ENV ??= 'production'

const site = await import(${JSON.stringify(app)})
const app = Fastify({ ...site.options }).register(site.default)
const url = await app.listen({ host: process.env.HOST ?? '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
console.log(\`Serving \${url}\`)

async function stop() {
  app.server.keepAliveTimeout = 1
  setTimeout(() => app.server.closeAllConnections(), 5000)
  setTimeout(() => process.exit(1), 9000)
  await app.close()
  process.exit()
}
process.once('SIGINT', stop).once('SIGTERM', stop)
`
