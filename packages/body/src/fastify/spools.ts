import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { Spool } from '../files/spool.ts'
import { findSocket } from './connection.ts'

/** Returns a function that opens a request's spool, and removes it when the request ends in any way. */
export function watchSpools(
  app: FastifyInstance,
  tempDir: string,
): (request: FastifyRequest, reply: FastifyReply | undefined) => Spool {
  const removals = new Set<() => Promise<void>>()
  app.addHook('onClose', async () => {
    await Promise.all([...removals].map((remove) => remove()))
  })

  return (request, reply) => {
    const spool = new Spool(tempDir)
    // This listens for 'close', because the onResponse hook does not run when a client disconnects.
    const response = reply?.raw
    // A pipelined response that is still queued gets no 'close' event, so the socket is watched too.
    const connection = findSocket(request)

    async function remove() {
      response?.off('close', remove)
      connection?.off('close', remove)
      await spool.remove().catch((err) => request.log.error({ err }, 'The temporary files of an upload remain.'))
      removals.delete(remove)
    }

    removals.add(remove)
    response?.on('close', remove)
    connection?.on('close', remove)
    if (response?.destroyed || connection?.destroyed) void remove()
    return spool
  }
}
