import { readHeader } from '@pagewright/core'
import type { FastifyReply } from 'fastify'

/** Also true for XHTML and Turbo Streams. */
export function isHtml(reply: FastifyReply, payload: unknown): boolean {
  return isHtmlType(readHeader(reply, 'content-type', payload))
}

export function isHtmlType(contentType: unknown): boolean {
  return /^[^;]*html/i.test(String(contentType))
}
