import { findPageLinks, flushSoon, markAsStreaming, onClose, refuseAnotherResponse } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { ResultError } from '../errors.ts'
import type { EventStream } from '../page/event-stream.ts'

/** For each open stream of events, a function that ends it. `app.pages` has this as `eventStreams`. */
export type OpenStreams = Set<() => void> & { isClosing?: boolean }

export function sendEvents(reply: FastifyReply, events: EventStream): FastifyReply {
  const { raw, log, server, request } = reply
  const streams = (findPageLinks(server) as { eventStreams?: OpenStreams } | undefined)?.eventStreams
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
