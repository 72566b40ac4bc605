// Decides which of the flash messages that a request took were shown to a person. The others are put back.
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { TakenFlash, Verdict } from '../session/flash.ts'
import { isHtml, isResponse, readHeader } from './headers.ts'

/** `@pagewright/views` sets this on a reply whose render sends only a fragment. */
const FRAGMENT = Symbol.for('pagewright.fragment')
type WithFragment = { [FRAGMENT]?: { isInside(): boolean } | null }

const PURPOSE_HEADERS = ['sec-purpose', 'x-sec-purpose', 'purpose', 'x-purpose', 'x-moz']
const HTMX_REDIRECTS = ['hx-redirect', 'hx-location', 'hx-refresh']
/** `empty` is a script's request, whose answer may be put in the page. */
const VISIBLE_DESTINATION = /^(?:document|i?frame|fencedframe|embed|object|empty)$/
/** Entities, JSON's escapes, spaces and punctuation: all in which a message and its escaped form can differ. */
const BETWEEN_WORDS = /&(?:#?\w{1,10};){1,3}|\\u[\da-fA-F]{4}|\\[nrt]|[^\p{L}\p{N}\p{So}]/gu

export function isInFragment(reply: FastifyReply): boolean {
  return (reply as WithFragment)[FRAGMENT]?.isInside() ?? false
}

export function isPrefetch({ headers }: FastifyRequest): boolean {
  return (
    headers['hx-preloaded'] === 'true' || PURPOSE_HEADERS.some((name) => /prefetch|preview/.test(`${headers[name]}`))
  )
}

/** Gives the function that tells what this response does to a message. */
export function judgeResponse(reply: FastifyReply, payload: unknown): (flash: TakenFlash) => Verdict {
  const { request } = reply
  const status = isResponse(payload) ? payload.status : reply.statusCode
  const isPage = isHtml(reply, payload)
  const isUnseen = isPrefetch(request) || isSubresource(request) || (isPage && isIgnoredError(request, status))
  const leadsAway =
    status === 204 ||
    (status >= 300 && status < 400 && status !== 304) ||
    HTMX_REDIRECTS.some((name) => readHeader(reply, name, payload))

  let words: string | undefined
  function isSent({ message }: TakenFlash): boolean {
    words ??= toWords(typeof payload === 'string' || Buffer.isBuffer(payload) ? String(payload) : '')
    const wanted = toWords(findLongestText(message))
    return wanted !== ' ' && words.includes(wanted)
  }

  return (flash) => {
    // A message that this very request added is about this response, whoever reads it.
    if (flash.wasWaiting && request.method === 'HEAD') return 'unseen'
    if (flash.wasWaiting && isUnseen) return !isPage && isSent(flash) ? 'shown' : 'unseen'
    if (leadsAway) return flash.isForTemplate ? 'unseen' : 'shown'
    // Code that takes a message may do anything with it, so only a page or a failure gives reason to look for it.
    if (!flash.isForTemplate && !isPage && status < 500) return 'shown'
    if (!isPage || flash.precedesError || status >= 500) return isSent(flash) ? 'shown' : 'missed'
    if (flash.isInFragment || !(reply as WithFragment)[FRAGMENT]) return 'shown'
    return isSent(flash) ? 'shown' : 'unseen'
  }
}

/** Browsers send `Sec-Fetch-Dest` only over HTTPS and to localhost. */
function isSubresource({ headers }: FastifyRequest): boolean {
  const destination = headers['sec-fetch-dest']
  if (destination !== undefined) return !VISIBLE_DESTINATION.test(String(destination))
  return /^(?:image\/|audio\/|video\/|font\/|text\/css)/.test(headers.accept ?? '') && !asksForHtml(headers.accept)
}

/** A script shows an error page only if it asked for HTML, as Turbo does, or if the page is its form, refused. */
function isIgnoredError({ method, headers }: FastifyRequest, status: number): boolean {
  if (status < 400 || asksForHtml(headers.accept) || headers['sec-fetch-mode'] === 'navigate') return false
  return method === 'GET' || status === 404 || status === 405 || status >= 500
}

const asksForHtml = (accept = '') => accept.includes('text/html')

function toWords(text: string): string {
  return ` ${text} `.replace(BETWEEN_WORDS, ' ').replace(/ {2,}/g, ' ')
}

/** In a message such as `{ level, text }`, the part that is most likely printed. */
function findLongestText(message: unknown): string {
  if (typeof message !== 'object' || message === null) return String(message)
  const texts = Object.values(message).map((each) => (typeof each === 'number' ? '' : findLongestText(each)))
  return texts.reduce((longest, text) => (text.length > longest.length ? text : longest), '')
}
