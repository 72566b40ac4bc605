import { findNotes, onClose, onDisconnect } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { Spool } from '../files/spool.ts'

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
    async function remove() {
      await spool.remove().catch((err) => request.log.error({ err }, 'The temporary files of an upload remain.'))
      removals.delete(remove)
    }

    removals.add(remove)
    // The onResponse hook would not do, because it does not run when a client disconnects.
    const removeWhenUnused = () => Promise.resolve(findNotes(request.raw)?.usesUploads).then(remove)
    if (reply) onClose(reply.raw, removeWhenUnused)
    else onDisconnect(request.raw, removeWhenUnused)
    return spool
  }
}
