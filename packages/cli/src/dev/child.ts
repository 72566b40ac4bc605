// The process that runs the app under `pagewright dev`.
import type { AddressInfo } from 'node:net'
import { type LoadedApp, startApp, warmUp } from '../app.ts'
import { factsOf } from '../inspect.ts'
import { messageOf } from '../mistake.ts'
import type { Order, Report } from './messages.ts'

const report = (message: Report) => process.send?.(message)
let app: LoadedApp | undefined

async function start(entry: string): Promise<void> {
  app = await startApp(entry, { forceCloseConnections: true })
  await app.fastify.listen({ host: '127.0.0.1', port: 0, listenTextResolver: () => 'The app has started.' })
  const { views, sites } = factsOf(app)
  const pages = sites.flatMap((site) => site.pages)
  report({
    type: 'listening',
    port: (app.fastify.server.address() as AddressInfo).port,
    dirs: sites.flatMap(({ dirs }) => dirs),
    files: [
      ...views.flatMap(({ files }) => files),
      ...pages.flatMap(({ code, guards }) => [code ?? [], guards].flat()),
    ],
    extensions: [...views, ...sites].flatMap(({ extensions }) => extensions),
  })
}

function fail(error: unknown): void {
  const { stack = '', cause } = (error ?? {}) as Error
  report({ type: 'failed', message: messageOf(error), stack: (cause as Error | undefined)?.stack ?? stack })
}

process.on('message', (order: Order) => {
  if (order.type === 'start') return void start(order.entry).catch(fail)
  for (const views of app ? factsOf(app).views : []) views.clearCache()
  report({ type: 'cleared' })
})
process.on('uncaughtException', fail)
// The watcher lets go of it to stop it, and also when the watcher itself is killed.
process.on('disconnect', () => void Promise.resolve(app?.fastify.close()).finally(() => process.exit()))
// Ctrl-C reaches both processes. The watcher ends this one in good order.
process.on('SIGINT', () => {})

warmUp(process.argv[2] ?? '')
