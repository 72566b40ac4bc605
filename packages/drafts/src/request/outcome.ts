// What the answer to a post says about what has come of it.
import { findNotes, isResponse, readHeader } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { normalizeUrl } from './identity.ts'

export interface Sent {
  readonly status: number
  /** Where a redirect leads, or `''`. */
  readonly location: string
  /** Whether htmx or a Turbo frame is told to load a whole page. */
  readonly movesWindow: boolean
  readonly type: string
}

export function describeSent(reply: FastifyReply, payload: unknown): Sent {
  const read = (name: string) => readHeader(reply, name, payload)
  const status = isResponse(payload) ? payload.status : reply.statusCode
  const forHtmx = isFromHtmx(reply.request) ? read('hx-redirect') || read('hx-location') : ''
  const location = (status >= 300 && status < 400 && read('location')) || forHtmx
  const leavesFragment = location !== '' && findNotes(reply.request.raw)?.redirectMovesWindow === true
  return {
    status,
    location,
    movesWindow: forHtmx !== '' || leavesFragment || (isFromHtmx(reply.request) && read('hx-refresh') === 'true'),
    type: read('content-type'),
  }
}

export const isFromHtmx = ({ headers }: FastifyRequest) => headers['hx-request'] === 'true'

/** Whether the answer changes only a part of the page, which may leave the form as it was. */
export function isPartial(request: FastifyRequest, { movesWindow, type }: Sent): boolean {
  const { headers } = request
  if (isFromHtmx(request)) return headers['hx-boosted'] !== 'true' && !movesWindow
  return (headers['turbo-frame'] !== undefined && !movesWindow) || type.startsWith('text/vnd.turbo-stream')
}

/** Whether a redirect has the URL of this request in its query, as one to a login has, in order to come back. */
export function leadsBack({ originalUrl }: FastifyRequest, location: string): boolean {
  const start = location.indexOf('?')
  const values = start < 0 ? [] : [...new URLSearchParams(location.slice(start)).values()]
  return values.some((value) => normalizeUrl(value) === normalizeUrl(originalUrl))
}
