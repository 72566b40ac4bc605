import type { Socket } from 'node:net'
import type { FastifyInstance } from 'fastify'

/** On SIGINT or SIGTERM, gives requests `graceMs` to finish, runs the `onClose` hooks, and exits by `deadlineMs`. */
export function stopOnSignal(app: FastifyInstance, graceMs = 5000, deadlineMs = 9000) {
  // Node's closeAllConnections() would miss WebSockets.
  const sockets = new Set<Socket>()
  app.server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))))

  async function stop() {
    // A connection whose request has been answered would be kept open for another 72 seconds.
    app.server.keepAliveTimeout = 1
    setTimeout(() => {
      for (const socket of sockets) socket.destroy()
    }, graceMs)
    setTimeout(() => {
      console.error(`The app has not closed after ${deadlineMs} ms. Look at its preClose and onClose hooks.`)
      process.exit(1)
    }, deadlineMs)
    await app.close()
    process.exit()
  }
  process.once('SIGINT', stop).once('SIGTERM', stop)
}
