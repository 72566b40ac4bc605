// Keeps one visitor's response out of shared caches, and a logged-in page out of the browser's history.
import type { FastifyReply } from 'fastify'
import { isHtml, listCookies, readHeader, removeHeader, replaceHeader } from './headers.ts'
import type { State } from './state.ts'

/** Headers that a CDN or a proxy obeys in place of `Cache-Control`. */
const FOR_PROXIES = /(?:^|-)cdn-cache-control$|^(?:surrogate-control|edge-control|x-accel-expires)$/
/** A comma inside quotes separates nothing. */
const DIRECTIVE = /(?:[^,"]|"[^"]*")+/g
/** `private="name"` hides only that header, and lets the rest be shared. */
const FOR_SHARING = /^(?:public$|s-maxage=|private=)/i
const FORBIDS_SHARING = /^(?:private|no-store)$/i
const ALLOWS_SHARING = /^(?:public$|(?:s-maxage|max-age|stale-while-revalidate)="?0*[1-9])/i

type WithPassport = { passport?: { sessionManager?: { key?: string } } }

const findPassportKey = (reply: FastifyReply) => (reply.request as WithPassport).passport?.sessionManager?.key

/** Sets `Cache-Control` where the app has not. */
export function setDefaultCaching({ visit, session }: State, reply: FastifyReply, payload: unknown): void {
  if (reply.hasHeader('cache-control')) return
  const key = findPassportKey(reply)
  if (isHtml(reply, payload) && (visit.wasLoggedIn(key) || visit.isLoggedIn(key))) {
    reply.header('cache-control', 'no-store')
  } else if (session) reply.header('cache-control', 'private')
}

/**
 * Chromium keeps even a `no-store` page for Back, until it has counted a change to a cookie. A logout may change none,
 * and on the page that a login redirects to, each cookie of that login cancels one change. So a logout makes several.
 */
export function needsCookieChanges({ visit, session }: State, reply: FastifyReply): boolean {
  const key = findPassportKey(reply)
  if (!session || !visit.wasLoggedIn(key) || visit.isLoggedIn(key)) return false
  return reply.request.headers['user-agent']?.includes('Chrome/') ?? false
}

/**
 * Makes sure that no shared cache is offered this `Set-Cookie` line. A renewal can wait for another response, and any
 * other cookie makes this one private. That is decided as the headers leave: until then a later hook or a
 * `Response` can still change them.
 */
export function protectCookie(reply: FastifyReply, line: string, isRenewal: boolean): void {
  const { raw } = reply
  const { writeHead } = raw
  function checkAndWriteHead(...args: unknown[]) {
    if (!raw.headersSent) {
      if (isRenewal && isPublic(reply)) removeCookie(reply, line)
      else makePrivate(reply)
    }
    return Reflect.apply(writeHead, raw, args)
  }
  raw.writeHead = checkAndWriteHead
}

export function listProxyHeaders(reply: FastifyReply): string[] {
  return Object.keys(reply.getHeaders()).filter((name) => FOR_PROXIES.test(name))
}

function listDirectives(reply: FastifyReply, header: string): string[] {
  return (readHeader(reply, header).match(DIRECTIVE) ?? []).map((directive) => directive.trim()).filter(Boolean)
}

/** Whether the app has asked for the response to be shared. */
function isPublic(reply: FastifyReply): boolean {
  const has = (header: string, pattern: RegExp) => listDirectives(reply, header).some((each) => pattern.test(each))
  const allows = (header: string) => has(header, ALLOWS_SHARING) && !has(header, FORBIDS_SHARING)
  if (allows('cache-control') || listProxyHeaders(reply).some(allows)) return true
  return !reply.hasHeader('cache-control') && Date.parse(readHeader(reply, 'expires')) > Date.now()
}

/** What the app has said to the browser's own cache stays. */
function makePrivate(reply: FastifyReply): void {
  const kept = listDirectives(reply, 'cache-control').filter((directive) => !FOR_SHARING.test(directive))
  if (!kept.some((directive) => FORBIDS_SHARING.test(directive))) kept.unshift('private')
  replaceHeader(reply, 'cache-control', kept.join(', '))
  for (const name of listProxyHeaders(reply)) removeHeader(reply, name)
}

function removeCookie(reply: FastifyReply, line: string): void {
  const others = listCookies(reply).filter((each) => each !== line)
  if (others.length > 0) replaceHeader(reply, 'set-cookie', others)
  else removeHeader(reply, 'set-cookie')
}
