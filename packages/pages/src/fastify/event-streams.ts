import { closeIfLeftQueued } from '@pagewright/core'
import type { FastifyInstance } from 'fastify'
import type { OpenStreams } from '../send/events.ts'

/** A stream of events never ends by itself, so it is ended when the app closes, or when its pipelined request is cut off. */
export function endEventStreams(app: FastifyInstance, streams: OpenStreams): void {
  // This also covers a plain route that returns sse(), whose reply we never see.
  app.server.on('request', (_request, response) => closeIfLeftQueued(response))
  app.addHook('preClose', (done) => {
    streams.isClosing = true
    for (const end of streams) end()
    done()
  })
}
