import type { FastifyRequest } from 'fastify'
import { CrossSiteError, HiddenOriginError, OptionError } from '../errors.ts'

/** Returns an error if another site made the browser send this request (CSRF), and otherwise `undefined`. */
export type CrossSiteCheck = (request: FastifyRequest) => Error | undefined

export function createCrossSiteCheck(trustedOrigins: readonly string[] = []): CrossSiteCheck {
  const trusted = new Set([trustedOrigins].flat().map(checkOrigin))

  return (request) => {
    const { origin, 'sec-fetch-site': site } = request.headers
    // `Sec-Fetch-Site` is checked first. It needs no comparison of host names, so it works behind any proxy.
    if (site === 'same-origin' || site === 'none' || (origin !== undefined && trusted.has(origin))) return undefined
    // Browsers send `Origin` with every unsafe request. A request without it is not from a browser, so it cannot be
    // CSRF.
    if (site !== 'cross-site' && (origin === undefined || isOwnOrigin(origin, request))) return undefined
    return origin === 'null' ? new HiddenOriginError() : new CrossSiteError(origin ?? 'another site')
  }
}

/**
 * Forwarding headers can be trusted here even without `trustProxy`, because another site cannot make a browser send
 * them.
 */
function isOwnOrigin(origin: string, { headers, host }: FastifyRequest): boolean {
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
