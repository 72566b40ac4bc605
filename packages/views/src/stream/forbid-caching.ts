import type { ServerResponse } from 'node:http'
import { findNobody, listProxyHeaders } from '@pagewright/core'

/** Fastify's reply, which keeps headers of its own. */
export interface HeaderHolder {
  getHeaders(): object
  removeHeader(name: string): unknown
}

/** Keeps a page with a failed part out of every cache, which would go on showing the failure. */
export function forbidCaching(response: ServerResponse, reply: HeaderHolder | undefined): void {
  findNobody(response.req)?.forbidStoring()
  if (response.headersSent) return
  for (const holder of reply ? [reply, response] : [response])
    for (const name of ['cache-control', 'expires', ...listProxyHeaders(holder.getHeaders())]) holder.removeHeader(name)
  response.setHeader('cache-control', 'no-store')
}
