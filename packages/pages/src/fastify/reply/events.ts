import { flushSoon, markAsStreaming } from '@pagewright/core'
import type { FastifyInstance, FastifyReply } from 'fastify'
import type { EventStream } from '../../page/event-stream.ts'

/** For each open stream of the app, a function that ends it. */
const OPEN_STREAMS = Symbol.for('pagewright.eventStreams')
type OpenStreams = Set<() => void> & { isClosing?: boolean }

/** A server waits for its responses to end before it closes, and these would never do so by themselves. */
export function endEventStreamsOnClose(app: FastifyInstance): void {
  if (OPEN_STREAMS in app) return
  const streams: OpenStreams = new Set()
  app.decorate(OPEN_STREAMS, streams)
  app.addHook('preClose', (done) => {
    streams.isClosing = true
    for (const end of streams) end()
    done()
  })
}

export function sendEvents(reply: FastifyReply, events: EventStream): FastifyReply {
  const { raw, log, server, request } = reply
  const streams = (server as { [OPEN_STREAMS]?: OpenStreams })[OPEN_STREAMS]
  function end(): void {
    // A client that has stopped reading would never get to the end.
    if (raw.writableNeedDrain) raw.destroy()
    else events.finish()
  }

  markAsStreaming(raw)
  // Fastify closes idle connections only once, and this one becomes idle after that.
  if (request.raw.httpVersionMajor === 1) reply.header('connection', 'close')
  events.onError = logError.bind(undefined, log)
  events.onWrite = flushSoon.bind(undefined, raw)
  streams?.add(end)
  events.once('close', () => streams?.delete(end))
  if (streams?.isClosing) end()
  return reply.send(events)
}

function logError(log: FastifyReply['log'], err: Error): void {
  log.error({ err }, 'A stream of events failed.')
}
