import type { IncomingHttpHeaders } from 'node:http'
import { findNobody, type StreamTarget } from '@pagewright/core'

/** These read only the HTML, in which a streamed part is not in its place. */
const CRAWLER = /bot\b|crawl|spider|slurp|facebookexternalhit|whatsapp|embedly|preview/i

/** Whether a browser will show this response as it arrives, and will run the script that puts a part in its place. */
export function canStream(target: StreamTarget, nonce: string | undefined): boolean {
  const { raw } = target
  // A page is stored whole.
  if (findNobody(raw.req)) return false
  const { method, headers } = raw.req
  if (method === 'HEAD' || raw.statusCode >= 500 || !isHtml(target)) return false
  if (isFetched(headers) || CRAWLER.test(headers['user-agent'] ?? '')) return false
  const policies = target.getHeader('content-security-policy')
  return (
    policies === undefined ||
    String(policies)
      .split(',')
      .every((policy) => allowsInlineScript(policy, nonce))
  )
}

/** A response without a content type is going to get that of HTML. */
export function isHtml(target: StreamTarget): boolean {
  return /html|^undefined$/i.test(String(target.getHeader('content-type')))
}

/** Whether a script in a browser has made the request. */
function isFetched(headers: IncomingHttpHeaders): boolean {
  if ('hx-request' in headers || 'x-turbo-request-id' in headers) return true
  if ('sec-fetch-dest' in headers) return headers['sec-fetch-dest'] === 'empty'
  // On plain HTTP a browser does not say what a request is for. But only a navigation has either of these.
  const { accept, 'user-agent': agent = '' } = headers
  const isNavigation = 'upgrade-insecure-requests' in headers || accept?.includes('application/xhtml+xml')
  return agent.startsWith('Mozilla/') && accept !== undefined && !isNavigation
}

function allowsInlineScript(policy: string, nonce: string | undefined): boolean {
  const directives = policy.split(';').map((each) => each.trim().split(/\s+/))
  const find = (name: string) => directives.find(([first]) => first?.toLowerCase() === name)
  if (find('sandbox')?.some((flag) => flag.toLowerCase() === 'allow-scripts') === false) return false
  const sources = find('script-src-elem') ?? find('script-src') ?? find('default-src')
  if (sources === undefined || sources.includes(`'nonce-${nonce}'`)) return true
  // A nonce or a hash turns 'unsafe-inline' off.
  return sources.includes("'unsafe-inline'") && !sources.some((each) => /^'(nonce-|sha\d+-|strict-dynamic)/.test(each))
}
