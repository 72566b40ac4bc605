/** The server of an app that has none of its own. */
export const createDefaultServer = (app: string) => `import { existsSync } from 'node:fs'
import Fastify from 'fastify'

if (existsSync('.env')) process.loadEnvFile()
process.env.NODE_ENV ??= 'production'

const site = await import(${JSON.stringify(app)})
const app = Fastify({ ...site.options }).register(site.default)
const url = await app.listen({ host: process.env.HOST ?? '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
process.on('unhandledRejection', (error) => console.error('A promise was rejected, and nothing handled it:', error))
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

/** dist/server.js for a server that is elsewhere in the build, and may ask whether it is the script that Node started. */
export const createLauncher = (server: string) => `import { fileURLToPath } from 'node:url'

const server = new URL(${JSON.stringify(server)}, import.meta.url)
process.argv[1] = fileURLToPath(server)
await import(server)
`
