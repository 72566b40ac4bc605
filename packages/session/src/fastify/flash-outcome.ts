// Decides whether the flash messages that a request read were really shown to the visitor. Those that were not are put
// back.
import { FRAGMENT, type FragmentHolder, isResponse, readHeader } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { FlashOutcome, TakenFlash } from '../session/flash.ts'
import { isHtml } from './html.ts'

const PURPOSE_HEADERS = ['sec-purpose', 'x-sec-purpose', 'purpose', 'x-purpose', 'x-moz']
const HTMX_REDIRECTS = ['hx-redirect', 'hx-location', 'hx-refresh']
/**
 * The values of `Sec-Fetch-Dest` whose response a person may see. `empty` is `fetch()`, whose result may go into the
 * page.
 */
const VISIBLE_DESTINATION = /^(?:document|i?frame|fencedframe|embed|object|empty)$/
/**
 * Matches HTML entities, JSON escapes, spaces and punctuation. Without them, a message looks the same escaped or not.
 */
const BETWEEN_WORDS = /&(?:#?\w{1,10};){1,3}|\\u[\da-fA-F]{4}|\\[nrt]|[^\p{L}\p{N}\p{So}]/gu

export function isInFragment(reply: FastifyReply): boolean {
  return (reply as FragmentHolder)[FRAGMENT]?.isInside() ?? false
}

export function isPrefetch({ headers }: FastifyRequest): boolean {
  return (
    headers['hx-preloaded'] === 'true' || PURPOSE_HEADERS.some((name) => /prefetch|preview/.test(`${headers[name]}`))
  )
}

/** Returns a function that tells, for each message that was read, whether this response shows it. */
export function createOutcomeCheck(reply: FastifyReply, payload: unknown): (flash: TakenFlash) => FlashOutcome {
  const { request } = reply
  const status = isResponse(payload) ? payload.status : reply.statusCode
  const isPage = isHtml(reply, payload)
  const isUnseen = isPrefetch(request) || isSubresource(request) || (isPage && isIgnoredError(request, status))
  const navigatesAway =
    status === 204 ||
    (status >= 300 && status < 400 && status !== 304) ||
    HTMX_REDIRECTS.some((name) => readHeader(reply, name, payload))

  let words: string | undefined
  function isInBody({ message }: TakenFlash): boolean {
    words ??= toWords(typeof payload === 'string' || Buffer.isBuffer(payload) ? String(payload) : '')
    const wanted = toWords(findLongestText(message))
    return wanted !== ' ' && words.includes(wanted)
  }

  return (flash) => {
    // Only messages from earlier requests are kept for later. One that this request added belongs to this response.
    if (flash.isFromEarlierRequest && request.method === 'HEAD') return 'unseen'
    if (flash.isFromEarlierRequest && isUnseen) return !isPage && isInBody(flash) ? 'shown' : 'unseen'
    if (navigatesAway) return flash.isForTemplate ? 'unseen' : 'shown'
    // A handler may use a message in any way, so assume that it was shown unless the response is HTML or a server
    // error.
    if (!flash.isForTemplate && !isPage && status < 500) return 'shown'
    if (!isPage || flash.precedesError || status >= 500) return isInBody(flash) ? 'shown' : 'missed'
    if (flash.isInFragment || !(reply as FragmentHolder)[FRAGMENT]) return 'shown'
    return isInBody(flash) ? 'shown' : 'unseen'
  }
}

/** Browsers send `Sec-Fetch-Dest` only over HTTPS and to localhost. */
function isSubresource({ headers }: FastifyRequest): boolean {
  const destination = headers['sec-fetch-dest']
  if (destination !== undefined) return !VISIBLE_DESTINATION.test(String(destination))
  return /^(?:image\/|audio\/|video\/|font\/|text\/css)/.test(headers.accept ?? '') && !asksForHtml(headers.accept)
}

/**
 * Whether this is an error response that a script will not display. Scripts only display one if they asked for HTML, as
 * Turbo does, or if it is their form with validation errors.
 */
function isIgnoredError({ method, headers }: FastifyRequest, status: number): boolean {
  if (status < 400 || asksForHtml(headers.accept) || headers['sec-fetch-mode'] === 'navigate') return false
  return method === 'GET' || status === 404 || status === 405 || status >= 500
}

const asksForHtml = (accept = '') => accept.includes('text/html')

function toWords(text: string): string {
  return ` ${text} `.replace(BETWEEN_WORDS, ' ').replace(/ {2,}/g, ' ')
}

/**
 * For a message such as `{ level, text }`, returns the longest string in it, which is the most likely to be printed.
 */
function findLongestText(message: unknown): string {
  if (typeof message !== 'object' || message === null) return String(message)
  const texts = Object.values(message).map((each) => (typeof each === 'number' ? '' : findLongestText(each)))
  return texts.reduce((longest, text) => (text.length > longest.length ? text : longest), '')
}
