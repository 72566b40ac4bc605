import type { FastifyRequest } from 'fastify'
import { CrossSiteError, OptionError } from '../../errors.ts'

/** Gives the refusal of a request that another site made a browser send, or nothing. */
export type CrossSiteCheck = (request: FastifyRequest) => Error | undefined

export function createCrossSiteCheck(trustedOrigins: readonly string[] = []): CrossSiteCheck {
  const trusted = new Set([trustedOrigins].flat().map(checkOrigin))

  return (request) => {
    const { origin, 'sec-fetch-site': site } = request.headers
    // The browser's own word needs no host name, so it holds behind any proxy.
    if (site === 'same-origin' || site === 'none' || (origin !== undefined && trusted.has(origin))) return undefined
    // Browsers send `Origin` with every unsafe request. A client that does not has no visitor's cookies to misuse.
    if (site !== 'cross-site' && (origin === undefined || isOwn(origin, request))) return undefined
    return new CrossSiteError(origin ?? 'another site')
  }
}

/** A page cannot make a browser send the forwarding headers, so here they are safe to read from anyone. */
function isOwn(origin: string, { headers, host }: FastifyRequest): boolean {
  if (!URL.canParse(origin)) return false
  const { protocol, host: from } = new URL(origin)
  const forwarded = /\bhost="?([^";,]+)/i.exec(headers.forwarded ?? '')?.[1]
  return [host, forwarded, ...String(headers['x-forwarded-host'] ?? '').split(',')]
    .map((each) => `${protocol}//${each?.trim() ?? ''}`)
    .some((own) => from !== '' && URL.canParse(own) && new URL(own).host === from)
}

function checkOrigin(origin: string): string {
  const url = URL.canParse(origin) ? new URL(origin) : undefined
  if (url === undefined || url.href !== `${url.origin}/` || origin.includes('*')) {
    throw new OptionError('trustedOrigins', `has "${origin}". Give whole origins, such as "https://example.com".`)
  }
  return url.origin
}
