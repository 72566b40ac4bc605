import type { ServerResponse } from 'node:http'
import { isResponse } from './response.ts'

/** The members of Fastify's reply that have to do with headers. */
export interface ReplyHeaders {
  readonly raw: ServerResponse
  getHeader(name: string): unknown
  getHeaders(): object
  header(name: string, value: unknown): unknown
  removeHeader(name: string): unknown
}

/** Headers by their names in lower case. */
export type HeaderValues = Record<string, string | number | string[] | undefined>

/**
 * Returns a header as it will be sent, or `''`. Fastify only applies a `Response`'s headers after the `onSend` hooks.
 */
export function readHeader(reply: ReplyHeaders, name: string, payload?: unknown): string {
  return String((isResponse(payload) ? payload.headers.get(name) : null) ?? reply.getHeader(name) ?? '')
}

/** Removes a header from both the reply and the raw response. Early versions of Fastify 5 only do the first. */
export function removeHeader(reply: ReplyHeaders, name: string): void {
  reply.removeHeader(name)
  if (!reply.raw.headersSent) reply.raw.removeHeader(name)
}

export function listCookies(reply: ReplyHeaders): string[] {
  return [reply.getHeader('set-cookie') ?? []].flat().map(String)
}

/** Merges by hand, because `reply.header()` would override cookies that were set on `reply.raw`. */
export function addCookie(reply: ReplyHeaders, line: string): void {
  const others = listCookies(reply)
  reply.removeHeader('set-cookie')
  reply.header('set-cookie', others.length > 0 ? [...others, line] : line)
}

/** `X-Forwarded-Proto` is read even without `trustProxy`, because forging it only makes the sender's own cookie stricter. */
export function isHttps(request: { protocol: string; headers: Record<string, unknown> }): boolean {
  return request.protocol === 'https' || /^https\b/i.test(String(request.headers['x-forwarded-proto']))
}
