import { listProxyHeaders } from '@pagewright/core'
import type { FastifyReply } from 'fastify'

const SUCCESS_HEADERS = ['etag', 'last-modified', 'expires', 'content-disposition']
/** `0` is how `X-Accel-Expires` says so. */
const FORBIDS_CACHING = /\b(private|no-store|no-cache)\b|^0$/i

/**
 * Removes the headers that were meant for the response that failed. An error page is in the site's layout, which may show
 * who is logged in, so it must not inherit a public page's permission to be cached.
 */
export function clearSuccessHeaders(reply: FastifyReply): void {
  const headers = reply.getHeaders()
  const cachingHeaders = ['cache-control', ...listProxyHeaders(headers)]
  for (const [name, value] of Object.entries(headers)) {
    const allowsCaching = cachingHeaders.includes(name) && !FORBIDS_CACHING.test(String(value))
    if (!allowsCaching && !SUCCESS_HEADERS.includes(name)) continue
    reply.removeHeader(name)
    reply.raw.removeHeader(name)
  }
}
