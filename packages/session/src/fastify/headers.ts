import { isResponse } from '@pagewright/core'
import type { FastifyReply } from 'fastify'

/** Headers by their names in lower case. */
export type HeaderValues = Record<string, string | number | string[] | undefined>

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

export function listCookies(reply: FastifyReply): string[] {
  return [reply.getHeader('set-cookie') ?? []].flat().map(String)
}

/** Also true for XHTML and Turbo Streams. */
export function isHtml(reply: FastifyReply, payload: unknown): boolean {
  return isHtmlType(readHeader(reply, 'content-type', payload))
}

export function isHtmlType(contentType: unknown): boolean {
  return /^[^;]*html/i.test(String(contentType))
}
