import type { Readable } from 'node:stream'
import { listProxyHeaders } from './caching.ts'
import { type ReplyHeaders, removeHeader } from './headers.ts'
import { holdAsSent, type PatchableReply } from './patch-reply.ts'
import { isResponse } from './response.ts'

const ignore = () => {}

/**
 * Makes `reply.sent` true until the returned function is called. Fastify only counts a reply as sent when its `onSend`
 * hooks have finished. So while we wait for the store, an async handler that did not `return reply` would send a second
 * response, and the handler would still run after a hook had redirected.
 */
export function markAsSent(reply: PatchableReply, payload: unknown): () => void {
  // A stream has no error listener yet, so an error would crash the process. Fastify sees the error when it sends the
  // stream.
  ;(payload as Partial<Readable> | null | undefined)?.on?.('error', ignore)
  return holdAsSent(reply)
}

const SUCCESS_HEADERS = ['location', 'cache-control', 'expires', 'etag', 'content-disposition', 'content-encoding']

/**
 * Discards a response because something that it promises could not be saved. It resets the status and the headers that imply success, so
 * that they cannot end up on the error response.
 */
export function discardResponse(
  reply: ReplyHeaders & { code(status: number): unknown },
  payload: unknown,
  status: number,
): void {
  reply.code(status)
  for (const header of [...SUCCESS_HEADERS, ...listProxyHeaders(reply.getHeaders())]) removeHeader(reply, header)
  closePayload(payload).catch(ignore)
}

async function closePayload(payload: unknown): Promise<unknown> {
  const body = isResponse(payload) ? payload.body : payload
  return body instanceof ReadableStream ? body.cancel() : (body as Partial<Readable> | null | undefined)?.destroy?.()
}
