// The process that runs the app under `pagewright dev`.
import type { AddressInfo, Socket } from 'node:net'
import { describeError, listPageCode } from '@pagewright/core/tools'
import {
  inspectApp,
  type LoadedApp,
  onUncaughtError,
  readStack,
  startApp,
  warmUp,
  withDeadline,
} from '@pagewright/launcher'
import { type ChildMessage, CLOSE_MS, type ParentMessage } from './messages.ts'

const report = (message: ChildMessage) => process.connected && process.send?.(message)
/** Fastify's `forceCloseConnections` misses WebSockets, and its `onClose` hooks would wait for them. */
const sockets = new Set<Socket>()
let app: LoadedApp | undefined

async function start(entry: string): Promise<void> {
  app = await startApp(entry, { forceCloseConnections: true })
  app.fastify.server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))))
  await app.fastify.listen({ host: '127.0.0.1', port: 0, listenTextResolver: () => 'The app has started.' })
  // From here on the app is treated as the servers of the starter and of a build treat it.
  process.on('unhandledRejection', (error) => console.error('A promise was rejected, and nothing handled it:', error))
  const inspection = inspectApp(app)
  const { views, sites, catalogs } = inspection
  report({
    type: 'listening',
    port: (app.fastify.server.address() as AddressInfo).port,
    dirs: sites.flatMap(({ dirs }) => dirs),
    files: [...[...views, ...catalogs].flatMap(({ files }) => files), ...listPageCode(inspection)],
    extensions: [...views, ...sites].flatMap(({ extensions }) => extensions),
  })
}

function fail(error: unknown): void {
  report({ type: 'failed', message: describeError(error), stack: readStack(error) })
}

let isStopping = false

function stop(): void {
  if (isStopping) return
  isStopping = true
  for (const socket of sockets) socket.destroy()
  withDeadline(Promise.resolve(app?.fastify.close()), CLOSE_MS, 'An onClose hook')
    .catch((error) => console.error(`pagewright: The app does not close: ${describeError(error)}`))
    .finally(() => process.exit())
}

process.on('message', (message: ParentMessage) => {
  if (message.type === 'start') return void start(message.entry).catch(fail)
  for (const views of app ? inspectApp(app).views : []) views.clearCache()
  report({ type: 'cleared' })
})
onUncaughtError(fail)
// The parent disconnects to stop this process. The same event fires if the parent is killed.
process.on('disconnect', stop).on('SIGTERM', stop)
// Ctrl-C reaches both processes. Ignore it here, so that the parent can shut this one down cleanly.
process.on('SIGINT', () => {})

warmUp(process.argv[2] ?? '')
