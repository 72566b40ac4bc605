// Fits a fragment, and the forms in it, into the page that has asked for it. That page has another URL, and ids of its own.
import { hash } from 'node:crypto'
import { escapeHtml } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { getOriginalUrl } from '../send/client.ts'
import { findClient, findTargetId, isReading } from './client.ts'

const FIRST_TAG = /^\s*<[a-z][^<>]*>/i
const ID = /\sid\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/i

const listFrames = (html: string): string[] => html.match(/<turbo-frame\s[^<>]*>/gi) ?? []

function hasId(tag: string, id: string): boolean {
  const found = ID.exec(tag)?.slice(1).find(Boolean)
  return found === id || found === escapeHtml(id)
}

export const wrapInFrame = (id: string, html: string) => `<turbo-frame id="${escapeHtml(id)}">${html}</turbo-frame>`

export const isText = (body: unknown) => typeof body === 'string' || Buffer.isBuffer(body)

/** A frame that changes the URL also takes the head from its answer. A fragment would leave the page with no title or language. */
export function becomesTurboVisit(request: FastifyRequest, body: unknown): boolean {
  if (findClient(request) !== 'turbo' || !isText(body)) return false
  const id = findTargetId(request, 'turbo')
  return listFrames(String(body)).some((tag) => hasId(tag, id) && /\sdata-turbo-action\b/i.test(tag))
}

/** A fragment fills its target, unless it has the target's own element. Anything but text is returned as it is. */
export function fitToTarget(reply: FastifyReply, body: unknown): unknown {
  const { request } = reply
  const client = findClient(request)
  if (client === undefined || !isText(body)) return body
  // The attributes of a link say how its answer is swapped.
  if (client === 'htmx' && (isReading(request) || reply.hasHeader('hx-reswap'))) return body
  const id = findTargetId(request, client)
  const html = String(body)
  if (client === 'turbo') return listFrames(html).some((tag) => hasId(tag, id)) ? body : wrapInFrame(id, html)
  if (id !== '' && hasId(FIRST_TAG.exec(html)?.[0] ?? '', id)) reply.header('hx-reswap', 'outerHTML')
  return body
}

/** The attributes with which a form posts to its own page, and has the answer put where the fragment is. */
export function createFormAttributes(request: FastifyRequest, swapsFragment: boolean): Record<string, string> {
  const action = getOriginalUrl(request)
  if (!swapsFragment || findClient(request) !== 'htmx') return { action }
  const id = findTargetId(request, 'htmx')
  if (id === '') return { action, 'hx-post': action, 'hx-target': 'this', 'hx-swap': 'outerHTML' }
  return { action, 'hx-post': action, 'hx-target': toSelector(id), 'hx-swap': 'innerHTML' }
}

/** Escapes by code point, because htmx splits a selector at commas and spaces before the browser sees it. */
function toSelector(id: string): string {
  const toEscape = (character: string) => `\\${character.codePointAt(0)?.toString(16).padStart(6, '0')}`
  return `#${id.replace(/^[\d-]|[^\w-]/gu, toEscape)}`
}

/** Tells the ids of this URL's forms from those of any other. It is the same in the whole page, which `live()` fetches. */
export function createIdScope(url: string): string {
  return hash('sha256', url, 'hex').slice(0, 8)
}
