import type { Http2ServerRequest, ServerHttp2Stream } from 'node:http2'
import { Socket } from 'node:net'
import type { FastifyReply, FastifyRequest } from 'fastify'

const DRAIN_MS = 5000

/** The socket of an HTTP/1 request. An injected request has none, and in HTTP/2 other requests share the socket. */
function findSocket({ raw }: FastifyRequest): Socket | undefined {
  return raw.httpVersionMajor === 1 && raw.socket instanceof Socket ? raw.socket : undefined
}

/**
 * Makes sure that an error response reaches a client that is still sending. Node calls `socket.destroySoon()` as soon
 * as the response is written. Closing a socket that has unread data sends a TCP reset, which can make the client lose
 * the response. So we replace that method, and first discard the rest of the body for a few seconds.
 */
export function drainBeforeClosing(request: FastifyRequest, reply: FastifyReply | undefined): void {
  const { raw } = request
  const socket = findSocket(request)
  raw.unpipe().resume()
  if (raw.httpVersionMajor === 2) closeStreamLater((raw as unknown as Http2ServerRequest).stream)
  if (!socket || raw.complete) return

  // Early versions of Fastify 5 would keep the connection open, and read for as long as the client sends.
  reply?.header('connection', 'close')
  const close = socket.destroySoon.bind(socket)
  const closeWhenRead = () => {
    if (raw.complete) return close()
    const timer = setTimeout(() => socket.destroy(), DRAIN_MS).unref()
    socket.once('close', () => clearTimeout(timer))
    raw.once('end', close)
    socket.end()
  }
  socket.destroySoon = closeWhenRead
}

/**
 * In HTTP/2 only the request's stream is closed. It is closed without an error code, so that the client keeps the
 * response (RFC 9113, 8.1).
 */
function closeStreamLater(stream: ServerHttp2Stream): void {
  stream.once('finish', () => {
    const timer = setTimeout(() => stream.close(), DRAIN_MS).unref()
    stream.once('close', () => clearTimeout(timer))
  })
}
