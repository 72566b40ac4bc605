import type { RequestOptions } from '../types.ts'
import type { Body } from './body.ts'
import { applyPolicy, type Referrer } from './referrer.ts'

export interface Navigation extends RequestOptions {
  url: URL
  body?: Body | undefined
  /** The page with the link or form. A URL that the visitor types has none. */
  from?: Referrer | undefined
}

const ACCEPT = 'text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8'
const LOOPBACK = /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[::1\])$/

/** The headers of a browser, replaced by those of the client and then by those of the request. */
export function createHeaders(
  request: Navigation,
  clientHeaders: RequestOptions['headers'],
  cookies: string,
): Record<string, string> {
  const headers = new Map(Object.entries(createBrowserHeaders(request)))
  for (const [name, value] of [clientHeaders, request.headers].flatMap((each) => Object.entries(each ?? {}))) {
    headers.set(name.toLowerCase(), value)
  }
  if (cookies) headers.set('cookie', [headers.get('cookie'), cookies].filter(Boolean).join('; '))
  return Object.fromEntries([...headers].filter((header): header is [string, string] => header[1] !== undefined))
}

function createBrowserHeaders({ url, body, from }: Navigation): Record<string, string | undefined> {
  const isHttps = url.protocol === 'https:'
  const hidesOrigin = (from?.firstPolicy ?? from?.referrerPolicy) === 'no-referrer'
  return {
    host: url.host,
    accept: ACCEPT,
    'accept-encoding': 'gzip, deflate, br',
    // An injected request has no TLS, so the app learns of it as it does behind a proxy.
    'x-forwarded-proto': isHttps ? 'https' : undefined,
    referer: from && applyPolicy(from)?.href,
    ...(body && {
      origin: hidesOrigin ? 'null' : url.origin,
      'content-type': body.type,
      'content-length': String(body.bytes.length),
    }),
    // Browsers send these only to origins that they trust.
    ...((isHttps || LOOPBACK.test(url.hostname)) && {
      'sec-fetch-site': from ? 'same-origin' : 'none',
      'sec-fetch-mode': 'navigate',
      'sec-fetch-dest': 'document',
      'sec-fetch-user': '?1',
    }),
  }
}
