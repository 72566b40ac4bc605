import type { Http2ServerRequest, ServerHttp2Stream } from 'node:http2'
import { Socket } from 'node:net'
import type { FastifyReply, FastifyRequest } from 'fastify'

const LINGER_MS = 5000

/** The socket of an HTTP/1 request. An injected request has none, and under HTTP/2 it is not the request's to use. */
export function connectionOf({ raw }: FastifyRequest): Socket | undefined {
  return raw.httpVersionMajor === 1 && raw.socket instanceof Socket ? raw.socket : undefined
}

/**
 * Lets a refusal reach a client that is still sending. Node would close the socket as soon as the reply is written, and
 * the reset that unread data then causes can overtake the reply. So the rest is thrown away for a few seconds first.
 */
export function linger(request: FastifyRequest, reply: FastifyReply | undefined): void {
  const { raw } = request
  const socket = connectionOf(request)
  raw.unpipe().resume()
  if (raw.httpVersionMajor === 2) lingerOnStream((raw as unknown as Http2ServerRequest).stream)
  if (!socket || raw.complete) return

  // Early versions of Fastify 5 would keep the connection, and read for as long as the client sends.
  reply?.header('connection', 'close')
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

/** Under HTTP/2 only the request's stream is closed, and with no error, so that the client keeps the reply (RFC 9113, 8.1). */
function lingerOnStream(stream: ServerHttp2Stream): void {
  stream.once('finish', () => {
    const timer = setTimeout(() => stream.close(), LINGER_MS).unref()
    stream.once('close', () => clearTimeout(timer))
  })
}
