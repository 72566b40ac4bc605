import type { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { listProxyHeaders } from './caching.ts'
import { isResponse, removeHeader } from './headers.ts'

const ignore = () => {}

/**
 * Fastify counts a reply as sent only once its `onSend` hooks are done. While one waits, an async handler
 * that did not `return reply` would send again, and a guard that has redirected would let the handler run.
 * So the reply says that it is sent until the returned function is called.
 */
export function hold(reply: FastifyReply, payload: unknown): () => void {
  // Nothing else listens to a stream yet. Fastify finds its error when it comes to send it.
  ;(payload as Partial<Readable> | null | undefined)?.on?.('error', ignore)
  const { then } = reply
  const waiting: Parameters<FastifyReply['then']>[] = []
  Object.defineProperty(reply, 'sent', { value: true, configurable: true })
  const wait: typeof then = (...callbacks) => void waiting.push(callbacks)
  // biome-ignore lint/suspicious/noThenProperty: whoever awaits the reply must still wait for the real end
  reply.then = wait

  return () => {
    Reflect.deleteProperty(reply, 'sent')
    Object.assign(reply, { then })
    for (const callbacks of waiting) reply.then(...callbacks)
  }
}

const HEADERS_OF_SUCCESS = ['location', 'cache-control', 'expires', 'etag', 'content-disposition', 'content-encoding']

/** Takes back a response that must not leave, so that no error handler can pass it off as a success. */
export function withdraw(reply: FastifyReply, payload: unknown, error: Error & { statusCode?: number }): void {
  reply.code(error.statusCode ?? 500)
  for (const header of [...HEADERS_OF_SUCCESS, ...listProxyHeaders(reply)]) removeHeader(reply, header)
  discard(payload).catch(ignore)
}

async function discard(payload: unknown): Promise<unknown> {
  const body = isResponse(payload) ? payload.body : payload
  return body instanceof ReadableStream ? body.cancel() : (body as Partial<Readable> | null | undefined)?.destroy?.()
}
