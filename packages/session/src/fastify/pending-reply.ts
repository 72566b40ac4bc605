import type { Readable } from 'node:stream'
import { holdAsSent, isResponse, listProxyHeaders } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { removeHeader } from './headers.ts'

const ignore = () => {}

/**
 * Makes `reply.sent` true until the returned function is called. Fastify only counts a reply as sent when its `onSend`
 * hooks have finished. So while we wait for the store, an async handler that did not `return reply` would send a second
 * response, and the handler would still run after a hook had redirected.
 */
export function markAsSent(reply: FastifyReply, payload: unknown): () => void {
  // A stream has no error listener yet, so an error would crash the process. Fastify sees the error when it sends the
  // stream.
  ;(payload as Partial<Readable> | null | undefined)?.on?.('error', ignore)
  return holdAsSent(reply)
}

const SUCCESS_HEADERS = ['location', 'cache-control', 'expires', 'etag', 'content-disposition', 'content-encoding']

/**
 * Discards a response whose session could not be saved. It resets the status and the headers that imply success, so
 * that they cannot end up on the error response.
 */
export function discardResponse(reply: FastifyReply, payload: unknown, error: Error & { statusCode?: number }): void {
  reply.code(error.statusCode ?? 500)
  for (const header of [...SUCCESS_HEADERS, ...listProxyHeaders(reply.getHeaders())]) removeHeader(reply, header)
  closePayload(payload).catch(ignore)
}

async function closePayload(payload: unknown): Promise<unknown> {
  const body = isResponse(payload) ? payload.body : payload
  return body instanceof ReadableStream ? body.cancel() : (body as Partial<Readable> | null | undefined)?.destroy?.()
}
