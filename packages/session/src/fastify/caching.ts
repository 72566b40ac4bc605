// Keeps personal responses out of shared caches, and stops the Back button from showing a page after logout.
import type { FastifyReply } from 'fastify'
import { isHtml, listCookies, readHeader, removeHeader, replaceHeader } from './headers.ts'
import type { RequestState } from './state.ts'

/** Headers that a CDN or a proxy obeys in place of `Cache-Control`. */
const PROXY_CACHE_HEADER = /(?:^|-)cdn-cache-control$|^(?:surrogate-control|edge-control|x-accel-expires)$/
/** Matches one directive. A comma inside quotes is not a separator. */
const DIRECTIVE = /(?:[^,"]|"[^"]*")+/g
/**
 * Directives that let a shared cache store the response. `private="name"` is one, because it hides only the named
 * header.
 */
const SHARED_CACHE_DIRECTIVE = /^(?:public$|s-maxage=|private=)/i
const FORBIDS_SHARING = /^(?:private|no-store)$/i
const ALLOWS_SHARING = /^(?:public$|(?:s-maxage|max-age|stale-while-revalidate)="?0*[1-9])/i

type WithPassport = { passport?: { sessionManager?: { key?: string } } }

const findPassportKey = (reply: FastifyReply) => (reply.request as WithPassport).passport?.sessionManager?.key

/** Sets `Cache-Control` unless the app has set it. */
export function setDefaultCaching({ controller, session }: RequestState, reply: FastifyReply, payload: unknown): void {
  if (reply.hasHeader('cache-control')) return
  const key = findPassportKey(reply)
  if (isHtml(reply, payload) && (controller.wasLoggedIn(key) || controller.isLoggedIn(key))) {
    reply.header('cache-control', 'no-store')
  } else if (session) reply.header('cache-control', 'private')
}

/**
 * Whether this response is a logout in Chromium, which needs extra cookie changes. Chromium keeps even a `no-store`
 * page in its back/forward cache until it has counted a cookie change. A logout may change no cookie, and on the page
 * that a login redirects to, each cookie set by the login cancels one change. So a logout has to make several.
 */
export function needsCookieChanges({ controller, session }: RequestState, reply: FastifyReply): boolean {
  const key = findPassportKey(reply)
  if (!session || !controller.wasLoggedIn(key) || controller.isLoggedIn(key)) return false
  return reply.request.headers['user-agent']?.includes('Chrome/') ?? false
}

/**
 * Prevents a shared cache from storing this `Set-Cookie` line. On a public response, a cookie that is only a renewal is
 * dropped, since a later response can send it. Otherwise the response is made private. This is decided in `writeHead`,
 * because a later hook or a `Response` can change the headers until then.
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
  return Object.keys(reply.getHeaders()).filter((name) => PROXY_CACHE_HEADER.test(name))
}

function listDirectives(reply: FastifyReply, header: string): string[] {
  return (readHeader(reply, header).match(DIRECTIVE) ?? []).map((directive) => directive.trim()).filter(Boolean)
}

/** Whether the app's headers allow shared caches to store the response. */
function isPublic(reply: FastifyReply): boolean {
  const has = (header: string, pattern: RegExp) => listDirectives(reply, header).some((each) => pattern.test(each))
  const allows = (header: string) => has(header, ALLOWS_SHARING) && !has(header, FORBIDS_SHARING)
  if (allows('cache-control') || listProxyHeaders(reply).some(allows)) return true
  return !reply.hasHeader('cache-control') && Date.parse(readHeader(reply, 'expires')) > Date.now()
}

/** Forbids shared caching, and keeps the app's directives for the browser's own cache. */
function makePrivate(reply: FastifyReply): void {
  const kept = listDirectives(reply, 'cache-control').filter((directive) => !SHARED_CACHE_DIRECTIVE.test(directive))
  if (!kept.some((directive) => FORBIDS_SHARING.test(directive))) kept.unshift('private')
  replaceHeader(reply, 'cache-control', kept.join(', '))
  for (const name of listProxyHeaders(reply)) removeHeader(reply, name)
}

function removeCookie(reply: FastifyReply, line: string): void {
  const others = listCookies(reply).filter((each) => each !== line)
  if (others.length > 0) replaceHeader(reply, 'set-cookie', others)
  else removeHeader(reply, 'set-cookie')
}
