import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { Spool } from '../files/spool.ts'
import { connectionOf } from './connection.ts'

/** Gives a way to open a spool that is removed when its request ends, however it ends. */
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
    // The onResponse hook would not do, as it misses a client that goes away.
    const response = reply?.raw
    // A pipelined response that waits for its turn does not hear that the connection closed.
    const connection = connectionOf(request)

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
