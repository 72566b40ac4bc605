import { Readable } from 'node:stream'
import { addVary, isResponse } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { ResultError } from '../../errors.ts'
import { getJsonText } from '../../page/responses.ts'

/** What a route handler returns for a result. `origin` is what gave it, for an error's message. */
export function sendResult(reply: FastifyReply, result: unknown, origin: string): unknown {
  if (isGenerator(result)) throw new ResultError(origin, 'a generator', 'To stream it, return Readable.from(it).')
  if (!isResponse(result)) return result
  if (result.bodyUsed) throw new ResultError(origin, 'a Response that has been read', 'Make a new one each time.')
  return sendResponse(reply, result)
}

/** Fastify would send it as `{}`. */
export function isGenerator(value: unknown): boolean {
  const { next, pipe } = (value ?? {}) as { next?: unknown; pipe?: unknown }
  return (
    typeof next === 'function' && !pipe && (Symbol.asyncIterator in Object(value) || Symbol.iterator in Object(value))
  )
}

/**
 * Fastify can send a `Response`, but applies its status and headers only after the `onSend` hooks, and
 * fails on one in a HEAD route. So it gets the parts, unless the body is a stream that is best left to it.
 */
function sendResponse(reply: FastifyReply, response: Response): FastifyReply {
  const text = getJsonText(response)
  const stream = text === undefined ? response.body : null
  if (stream && reply.request.method !== 'HEAD') return reply.send(response)
  copyHead(response, reply)
  if (!stream) return reply.send(text)
  // With no payload at all, Fastify would announce a length of 0.
  stream.cancel().catch((error) => reply.log.error({ err: error }, 'The body of a Response failed.'))
  return reply.send(Readable.from([]))
}

export function copyHead(response: Response, reply: FastifyReply): void {
  reply.code(response.status)
  for (const [name, value] of response.headers) {
    if (name === 'vary') addVary(reply, ...value.split(/\s*,\s*/))
    else reply.header(name, value)
  }
}

/**
 * Tells whether the code of a page has answered by itself, as with `reply.redirect()`.
 * `reply.sent` cannot: it stays false while an async `onSend` hook runs. `adapt` may replace the first payload.
 */
export function watchForAnswer(reply: FastifyReply, adapt?: (payload: unknown) => unknown): () => boolean {
  const { send } = reply
  let hasAnswered = false
  const noteAndSend: typeof send = (...args) => {
    const payload = adapt && !hasAnswered ? adapt(args[0]) : args[0]
    hasAnswered = true
    return payload === args[0] ? send.apply(reply, args) : send.call(reply, payload)
  }
  reply.send = noteAndSend
  return () => hasAnswered || reply.sent
}
