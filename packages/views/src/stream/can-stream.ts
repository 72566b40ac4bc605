import type { StreamTarget } from '@pagewright/core'

/** These read only the HTML, in which a streamed part is not in its place. */
const CRAWLER = /bot\b|crawl|spider|slurp|facebookexternalhit|whatsapp|embedly|preview/i

/** Whether a browser will show this response as it arrives, and will run the script that puts a part in its place. */
export function canStream(target: StreamTarget, nonce: string | undefined): boolean {
  const { raw } = target
  const { method, headers } = raw.req
  const isFetched = headers['sec-fetch-dest'] === 'empty' || 'hx-request' in headers || 'x-turbo-request-id' in headers
  if (isFetched || method === 'HEAD' || raw.statusCode >= 500 || CRAWLER.test(headers['user-agent'] ?? '')) return false
  if (!/html|^undefined$/i.test(String(target.getHeader('content-type')))) return false
  const policies = target.getHeader('content-security-policy')
  return (
    policies === undefined ||
    String(policies)
      .split(',')
      .every((policy) => allowsInlineScript(policy, nonce))
  )
}

function allowsInlineScript(policy: string, nonce: string | undefined): boolean {
  const directives = policy.split(';').map((each) => each.trim().split(/\s+/))
  const find = (name: string) => directives.find(([first]) => first?.toLowerCase() === name)
  const sources = find('script-src-elem') ?? find('script-src') ?? find('default-src')
  if (sources === undefined || sources.includes(`'nonce-${nonce}'`)) return true
  // A nonce or a hash turns 'unsafe-inline' off.
  return sources.includes("'unsafe-inline'") && !sources.some((each) => /^'(nonce-|sha\d+-|strict-dynamic)/.test(each))
}
