import type { FastifyReply } from 'fastify'
import { isResponse, textOf } from '../responses.ts'

/** What a route handler returns for a result. */
export function sendResult(reply: FastifyReply, result: unknown): unknown {
  return isResponse(result) ? sendResponse(reply, result) : result
}

/**
 * Fastify can send a `Response`, but applies its status and headers only after the `onSend` hooks, and
 * fails on one in a HEAD route. So it gets the parts, unless the body is a stream that is best left to it.
 */
function sendResponse(reply: FastifyReply, response: Response): FastifyReply {
  const text = textOf(response)
  if (text === undefined && response.body !== null && reply.request.method !== 'HEAD') return reply.send(response)
  reply.code(response.status)
  for (const [name, value] of response.headers) reply.header(name, value)
  return reply.send(text ?? response.body ?? undefined)
}

/**
 * Tells whether the code of a page has answered by itself, as with `reply.redirect()`.
 * `reply.sent` cannot: it stays false while an async `onSend` hook runs.
 */
export function watchForAnswer(reply: FastifyReply): () => boolean {
  const { send } = reply
  let hasAnswered = false
  const noteAndSend: typeof send = (...args) => {
    hasAnswered = true
    return send.apply(reply, args)
  }
  reply.send = noteAndSend
  return () => hasAnswered || reply.sent
}
