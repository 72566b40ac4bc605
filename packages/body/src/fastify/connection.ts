import { Socket } from 'node:net'
import type { FastifyRequest } from 'fastify'

const LINGER_MS = 5000

/** The socket of an HTTP/1 request. An injected request has none, and under HTTP/2 it is not the request's to use. */
export function connectionOf({ raw }: FastifyRequest): Socket | undefined {
  return raw.httpVersionMajor === 1 && raw.socket instanceof Socket ? raw.socket : undefined
}

/**
 * Lets a refusal reach a client that is still sending. Node would close the socket as soon as the reply is written, and
 * the reset that unread data then causes can overtake the reply. So the rest is thrown away for a few seconds first.
 */
export function linger(request: FastifyRequest): void {
  const { raw } = request
  const socket = connectionOf(request)
  raw.unpipe().resume()
  if (!socket || raw.complete) return

  const close = socket.destroySoon.bind(socket)
  const closeWhenRead = () => {
    if (raw.complete) return close()
    const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref()
    socket.once('close', () => clearTimeout(timer))
    raw.once('end', close)
    socket.end()
  }
  socket.destroySoon = closeWhenRead
}
