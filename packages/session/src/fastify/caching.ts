// The default caching headers, and what stops the Back button from showing a page after logout.
import { addVary, findNotes, isPublic, isResponse, readHeader } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { isHtmlType } from './html.ts'
import type { RequestState } from './state.ts'

/** The values of `Sec-Fetch-Dest` for which a browser shows the response as a page, whatever its type. */
const DOCUMENT_DESTINATION = /^(?:document|i?frame|fencedframe|embed|object)$/

type WithPassport = { passport?: { sessionManager?: { key?: string } } }

/** The session key that holds the login. It is an internal of `@fastify/passport`, which has no public way to tell it. */
const findPassportKey = (reply: FastifyReply) => (reply.request as WithPassport).passport?.sessionManager?.key

/** Sets `Cache-Control` unless the app has set it. */
export function setDefaultCaching(state: RequestState, reply: FastifyReply, payload: unknown): void {
  if (reply.hasHeader('cache-control')) return
  if (isPrivateDocument(state, reply, readHeader(reply, 'content-type', payload))) {
    reply.header('cache-control', 'no-store')
  } else if (state.session) {
    reply.header('cache-control', 'private')
    // Back shows whatever the browser has stored for a URL, even if an image tag or a script fetched it.
    if (hasLogin(state, reply)) addVary(reply, 'Cookie')
  }
}

/**
 * The back/forward cache keeps a typed password in its field, where whoever goes back after the logout can send it again.
 * `private` alone is the default of this plugin or of drafts.
 */
export function protectPassword(reply: FastifyReply): void {
  if (!findNotes(reply.request.raw)?.hasPasswordField) return
  if ((reply.getHeader('cache-control') ?? 'private') === 'private') reply.header('cache-control', 'no-store')
}

/** Whether a logged-in visitor gets this response as a page, to which Back could return. */
export function isPrivateDocument(state: RequestState, reply: FastifyReply, contentType: unknown): boolean {
  return (isHtmlType(contentType) || isNavigation(reply.request)) && hasLogin(state, reply)
}

/** Whether the headers that the app has set so far ask shared caches to store the response. */
export function asksToBePublic(reply: FastifyReply, payload?: unknown): boolean {
  const headers = reply.getHeaders()
  return isPublic(isResponse(payload) ? { ...headers, ...Object.fromEntries(payload.headers) } : headers)
}

/**
 * Whether this response tells Chromium that a login has ended, which needs extra cookie changes. Chromium keeps even a
 * `no-store` page in its back/forward cache until it has counted a cookie change. A logout may change no cookie, and on
 * the page that a login redirects to, each cookie set by the login cancels one change. So there have to be several.
 *
 * The cookie of a session that ended elsewhere is not cleared, because a slow response would then undo a new login.
 */
export function needsCookieChanges(state: RequestState, reply: FastifyReply, payload: unknown): boolean {
  const { controller, session, hasDeadCookie } = state
  const { request } = reply
  if (!(session || hasDeadCookie) || !request.headers['user-agent']?.includes('Chrome/')) return false
  if (hasDeadCookie) {
    return controller.exposure.wasRead || (isNavigation(request) && !asksToBePublic(reply, payload))
  }
  const key = findPassportKey(reply)
  return controller.wasLoggedIn(key) && (!controller.isLoggedIn(key) || controller.hasOtherUser())
}

function hasLogin({ controller }: RequestState, reply: FastifyReply): boolean {
  const key = findPassportKey(reply)
  return controller.wasLoggedIn(key) || controller.isLoggedIn(key)
}

/** Browsers send `Sec-Fetch-Dest` only over HTTPS and to localhost. Elsewhere, only a navigation asks for HTML. */
function isNavigation({ headers }: FastifyRequest): boolean {
  const destination = headers['sec-fetch-dest']
  if (destination === undefined) return headers.accept?.includes('text/html') ?? false
  // A service worker that passes a navigation on changes its destination, but not its `Accept`.
  return DOCUMENT_DESTINATION.test(String(destination)) || (headers.accept?.startsWith('text/html') ?? false)
}
