import { Readable } from 'node:stream'
import { addVary, interceptReply, isResponse } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { ResultError } from '../errors.ts'
import { getJsonText } from '../page/responses.ts'
import { findEventStream } from '../page/sse.ts'
import { sendEvents } from './events.ts'

/** Converts a result to what a Fastify handler should return. `origin` names the result's source in error messages. */
export function sendResult(reply: FastifyReply, result: unknown, origin: string): unknown {
  if (isGenerator(result)) throw new ResultError(origin, 'a generator', 'To stream it, return Readable.from(it).')
  if (!isResponse(result)) return result
  if (result.bodyUsed) throw new ResultError(origin, 'a Response that has been read', 'Make a new one each time.')
  return sendResponse(reply, result)
}

/** Detects a generator or iterator, which Fastify would serialize as `{}`. */
export function isGenerator(value: unknown): boolean {
  const { next, pipe } = (value ?? {}) as { next?: unknown; pipe?: unknown }
  return (
    typeof next === 'function' && !pipe && (Symbol.asyncIterator in Object(value) || Symbol.iterator in Object(value))
  )
}

/**
 * Fastify can send a `Response` itself, but it applies the status and headers only after the `onSend` hooks, and it
 * fails in a HEAD route. So the status, headers and body are set separately, unless there is a stream to send.
 */
function sendResponse(reply: FastifyReply, response: Response): FastifyReply {
  const text = getJsonText(response)
  const events = findEventStream(response)
  const stream = text === undefined ? response.body : null
  const isHead = reply.request.method === 'HEAD'
  if (stream && !events && !isHead) return reply.send(response)
  copyStatusAndHeaders(response, reply)
  if (events && !isHead) return sendEvents(reply, events)
  if (!stream) return reply.send(text)
  // Send an empty stream, because without a payload Fastify would set `Content-Length: 0`.
  stream.cancel().catch((error) => reply.log.error({ err: error }, 'The body of a Response failed.'))
  return reply.send(Readable.from([]))
}

export function copyStatusAndHeaders(response: Response, reply: FastifyReply): void {
  reply.code(response.status)
  for (const [name, value] of response.headers) {
    if (name === 'vary') addVary(reply, ...value.split(/\s*,\s*/))
    else reply.header(name, value)
  }
}

/**
 * Wraps `reply.send()`, and returns a function that tells whether it has been called, for example by
 * `reply.redirect()`. `reply.sent` is not enough, because it stays false while an async `onSend` hook runs. `adapt` can
 * replace the payload of the first call.
 */
export function trackSend(reply: FastifyReply, adapt?: (payload: unknown) => unknown): () => boolean {
  let hasResponded = false
  interceptReply(reply, 'send', (args, passOn) => {
    const payload = adapt && !hasResponded ? adapt(args[0]) : args[0]
    hasResponded = true
    return passOn(payload === args[0] ? args : [payload])
  })
  return () => hasResponded || reply.sent
}
