import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { Spool } from '../files/spool.ts'
import { connectionOf } from './connection.ts'

/** Gives a way to open a spool that is removed when its request ends, however it ends. */
export function watchSpools(app: FastifyInstance, tempDir: string): (request: FastifyRequest) => Spool {
  // In a WeakMap, a reply would keep its own request alive until a full collection.
  const REPLY = Symbol('reply')
  type Holder = FastifyRequest & { [REPLY]?: FastifyReply | null }
  app.decorateRequest(REPLY, null)
  const removals = new Set<() => Promise<void>>()

  // A parser is not given the reply. The onResponse hook would not do, as it misses a client that goes away.
  app.addHook('preParsing', (request, reply, _payload, done) => {
    ;(request as Holder)[REPLY] = reply
    done()
  })
  app.addHook('onClose', async () => {
    await Promise.all([...removals].map((remove) => remove()))
  })

  return (request) => {
    const spool = new Spool(tempDir)
    const response = (request as Holder)[REPLY]?.raw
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
