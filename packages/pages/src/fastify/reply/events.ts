import { closeIfLeftQueued, flushSoon, markAsStreaming, onClose, refuseAnotherResponse } from '@pagewright/core'
import type { FastifyInstance, FastifyReply } from 'fastify'
import { ResultError } from '../../errors.ts'
import type { EventStream } from '../../page/event-stream.ts'

/** For each open stream of the app, a function that ends it. */
const OPEN_STREAMS = Symbol.for('pagewright.eventStreams')
type OpenStreams = Set<() => void> & { isClosing?: boolean }

/** A server waits for its responses to end before it closes, and these would never do so by themselves. */
export function endEventStreamsOnClose(app: FastifyInstance): void {
  if (OPEN_STREAMS in app) return
  const streams: OpenStreams = new Set()
  app.decorate(OPEN_STREAMS, streams)
  // This also covers a plain route that returns sse(), whose reply we never see.
  app.server.on('request', (_request, response) => closeIfLeftQueued(response))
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
  events.log = log
  streams?.add(end)
  events.once('close', () => streams?.delete(end))
  // Fastify destroys a stream only if it gets to send it, which it does not if an onSend hook fails.
  onClose(raw, () => events.destroy())
  if (streams?.isClosing) end()
  refuseAnotherResponse(reply, createTooLateError)
  return reply.send(events)
}

function createTooLateError(): Error {
  return new ResultError('The source of sse()', 'a second response', 'Redirect or answer before you return sse().')
}

function logError(log: FastifyReply['log'], err: Error): void {
  log.error({ err }, 'A stream of events failed.')
}
