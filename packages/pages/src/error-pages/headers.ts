import type { FastifyReply } from 'fastify'

const SUCCESS_HEADERS = ['etag', 'last-modified', 'expires', 'content-disposition', 'surrogate-control']

/**
 * Removes the headers that were meant for the response that failed. An error page is in the site's layout, which may show
 * who is logged in, so it must not inherit a public page's permission to be cached.
 */
export function clearSuccessHeaders(reply: FastifyReply): void {
  for (const [name, value] of Object.entries(reply.getHeaders())) {
    const allowsCaching = name.endsWith('cache-control') && !/\b(private|no-store|no-cache)\b/i.test(String(value))
    if (!allowsCaching && !SUCCESS_HEADERS.includes(name)) continue
    reply.removeHeader(name)
    reply.raw.removeHeader(name)
  }
}
