import { addVary, isResponse } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { checkRedirect } from '../page/responses.ts'
import { copyStatusAndHeaders } from './send.ts'

/** Whether htmx will swap the response into part of a page. Adds the headers that it reads to `Vary`. */
export function isPartialRequest(reply: FastifyReply): boolean {
  const { headers } = reply.request
  addVary(reply, 'HX-Request')
  if (headers['hx-request'] !== 'true') return false
  // Boosted requests and history restores replace the whole page.
  addVary(reply, 'HX-Boosted', 'HX-History-Restore-Request')
  return headers['hx-boosted'] !== 'true' && headers['hx-history-restore-request'] !== 'true'
}

/**
 * Turns a redirect into `HX-Redirect`, which makes the browser navigate. htmx would follow an ordinary redirect and
 * swap the whole target page into one element. Returns the payload to send.
 */
export function toHtmxRedirect(reply: FastifyReply, payload: unknown): unknown {
  const response = isResponse(payload) ? payload : undefined
  const status = response?.status ?? reply.statusCode
  if (status < 300 || status > 399) return payload
  const location = response?.headers.get('location') ?? reply.getHeader('location')
  if (location === undefined || !isPartialRequest(reply)) return payload

  if (response) copyStatusAndHeaders(response, reply)
  reply.removeHeader('location')
  const error = checkRedirect(String(location))
  if (error) return error
  reply.code(204).header('hx-redirect', location)
  return undefined
}
