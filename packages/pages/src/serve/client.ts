// What a request says about the client that sent it.
import type { FastifyRequest } from 'fastify'
import type { Page } from '../page.ts'

export function acceptsHtml(request: FastifyRequest): boolean {
  return /text\/html/i.test(request.headers.accept ?? '')
}

/** A client that does not say gets what the page would have given it. */
export function prefersHtml(request: FastifyRequest, page: Page): boolean {
  return acceptsHtml(request) || (page.template !== undefined && !/json/i.test(request.headers.accept ?? ''))
}

/** A boosted request is one for a whole page. */
export function isHtmx({ headers }: FastifyRequest): boolean {
  return headers['hx-request'] === 'true' && headers['hx-boosted'] !== 'true'
}

/**
 * The URL as the visitor knows it, before any rewriting or mounting under a path. It is safe as a `Location`:
 * browsers would take `//host` and `/\host` for another site.
 */
export function ownUrlOf({ originalUrl }: FastifyRequest): string {
  return originalUrl.replace(/^(https?:\/\/[^/?]*)?\/*/i, '/').replace(/[^!-~]|\\/g, encodeURIComponent)
}
