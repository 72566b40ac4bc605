import { addVary, isResponse } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { checkRedirect } from '../../page/responses.ts'
import { copyHead } from './send.ts'

/** Whether htmx will put the answer into a part of a page. The response then says that it depends on that. */
export function isForPartOfPage(reply: FastifyReply): boolean {
  const { headers } = reply.request
  addVary(reply, 'HX-Request')
  if (headers['hx-request'] !== 'true') return false
  // A boosted request, and one that restores the history, are for a whole page.
  addVary(reply, 'HX-Boosted', 'HX-History-Restore-Request')
  return headers['hx-boosted'] !== 'true' && headers['hx-history-restore-request'] !== 'true'
}

/**
 * htmx would follow a redirect, and put the whole of the other page into its target. So this turns one into
 * `HX-Redirect`, which moves the window. It gives the payload to send.
 */
export function redirectWindow(reply: FastifyReply, payload: unknown): unknown {
  const response = isResponse(payload) ? payload : undefined
  const status = response?.status ?? reply.statusCode
  if (status < 300 || status > 399) return payload
  const location = response?.headers.get('location') ?? reply.getHeader('location')
  if (location === undefined || !isForPartOfPage(reply)) return payload

  if (response) copyHead(response, reply)
  reply.removeHeader('location')
  const refusal = checkRedirect(String(location))
  if (refusal) return refusal
  reply.code(204).header('hx-redirect', location)
  return undefined
}
