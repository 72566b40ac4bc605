// Shows the failure of a request for a fragment. An error page is a whole page, which fits into no dialog.
import { STATUS_CODES } from 'node:http'
import { escapeHtml } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { toHttpError } from '../send/http-error.ts'
import { type FragmentClient, findTargetId, isReading } from './client.ts'
import { loadInWindow, replaceBody } from './exit.ts'
import { wrapInFrame } from './placement.ts'

export interface FailureFacts {
  readonly status: number
  readonly error: unknown
  readonly development: boolean
}

/** The window would get the same refusal, and can show its page. A server error may not happen there. */
export function isForWindow(request: FastifyRequest, status: number): boolean {
  return status === 401 || (status < 500 && isReading(request))
}

/** Returns the payload to send. */
export function showFailure(
  reply: FastifyReply,
  client: FragmentClient,
  payload: unknown,
  facts: FailureFacts,
): string {
  const { request } = reply
  const { status, error, development } = facts
  if (isForWindow(request, status)) return loadInWindow(reply, client, payload, status)

  const message = error !== undefined && (status < 500 || development) ? toHttpError(error).message : ''
  const text = escapeHtml(message || (STATUS_CODES[status] ?? 'Error'))
  const toNotice = (attributes = '') => `<div class="notice error" role="alert"${attributes}>${text}</div>`
  // After a post it goes above the form, which keeps what was typed.
  if (client === 'htmx') {
    reply.header('hx-reswap', isReading(request) ? 'innerHTML' : 'afterbegin')
    return replaceBody(reply, payload, status, toNotice())
  }
  const frame = findTargetId(request, client)
  if (isReading(request)) return replaceBody(reply, payload, status, wrapInFrame(frame, toNotice()))
  const id = escapeHtml(frame)
  const notice = toNotice(` id="${id}-failure"`)
  const stream = `<turbo-stream action="prepend" target="${id}"><template>${notice}</template></turbo-stream>`
  replaceBody(reply, payload, status, stream)
  reply.type('text/vnd.turbo-stream.html; charset=utf-8')
  return stream
}
