import { isResponse } from '@pagewright/core'
import type { FastifyReply } from 'fastify'

/**
 * Returns a header as it will be sent, or `''`. Fastify only applies a `Response`'s headers after the `onSend` hooks.
 */
export function readHeader(reply: FastifyReply, name: string, payload?: unknown): string {
  return String((isResponse(payload) ? payload.headers.get(name) : null) ?? reply.getHeader(name) ?? '')
}

/** Removes a header from both the reply and the raw response. Early versions of Fastify 5 only do the first. */
export function removeHeader(reply: FastifyReply, name: string): void {
  reply.removeHeader(name)
  if (!reply.raw.headersSent) reply.raw.removeHeader(name)
}

/** Sets a header even after Fastify has copied its headers to the raw response, as it does for a stream. */
export function replaceHeader(reply: FastifyReply, name: string, value: string | string[]): void {
  reply.removeHeader(name).header(name, value)
  reply.raw.setHeader(name, value)
}

export function listCookies(reply: FastifyReply): string[] {
  return [reply.getHeader('set-cookie') ?? []].flat().map(String)
}

/** Also true for XHTML and Turbo Streams. */
export function isHtml(reply: FastifyReply, payload: unknown): boolean {
  return /^[^;]*html/i.test(readHeader(reply, 'content-type', payload))
}
