import type { FastifyReply } from 'fastify'

/** Tests as Fastify does, which accepts a `Response` of any implementation. */
export function isResponse(payload: unknown): payload is Response {
  return typeof payload === 'object' && Object.prototype.toString.call(payload) === '[object Response]'
}

/** A header as it will be sent, or `''`. Fastify applies those of a `Response` only after the `onSend` hooks. */
export function readHeader(reply: FastifyReply, name: string, payload?: unknown): string {
  return String((isResponse(payload) ? payload.headers.get(name) : null) ?? reply.getHeader(name) ?? '')
}

/** Early versions of Fastify 5 leave the header on the raw response. */
export function removeHeader(reply: FastifyReply, name: string): void {
  reply.removeHeader(name)
  if (!reply.raw.headersSent) reply.raw.removeHeader(name)
}

/** Also works once Fastify has copied its headers to the raw response, as it does for a stream. */
export function replaceHeader(reply: FastifyReply, name: string, value: string | string[]): void {
  reply.removeHeader(name).header(name, value)
  reply.raw.setHeader(name, value)
}

export function listCookies(reply: FastifyReply): string[] {
  return [reply.getHeader('set-cookie') ?? []].flat().map(String)
}

/** XHTML and Turbo's streams count too. */
export function isHtml(reply: FastifyReply, payload: unknown): boolean {
  return /^[^;]*html/i.test(readHeader(reply, 'content-type', payload))
}
