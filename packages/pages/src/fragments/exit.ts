// Moves the whole window in answer to a request for a fragment. htmx and Turbo would follow a redirect, and put its
// page into the dialog.
import { changeQuery, discardResponse, findNotes, readHeader, removeHeader } from '@pagewright/core'
import { readOwnField } from '@pagewright/forms/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { localUrl } from '../page/local-url.ts'
import { checkRedirect } from '../page/responses.ts'
import { getOriginalUrl } from '../send/client.ts'
import { type FragmentClient, isReading } from './client.ts'
import { isText } from './placement.ts'

/**
 * Turbo can be told to load a frame's URL in the window, but not another URL. So a post is redirected to its own page,
 * with the real target in this parameter, and the window is redirected from there.
 */
const EXIT = '_exit'
const EXIT_IN_URL = new RegExp(`[?&](${EXIT}=[^&]*)$`)
const LOAD_IN_WINDOW = '<!doctype html><meta name="turbo-visit-control" content="reload">'

/** The path on this site that a request is only passing through to. */
export function findExit(request: FastifyRequest): string | undefined {
  const pair = isReading(request) ? EXIT_IN_URL.exec(request.url)?.[1] : undefined
  return pair && (localUrl(new URLSearchParams(pair).get(EXIT), '') || undefined)
}

/** Has the window show the URL of this request. Returns the payload to send. */
export function loadInWindow(reply: FastifyReply, client: FragmentClient, payload: unknown, status: number): string {
  if (client === 'htmx') {
    reply.header('hx-redirect', getOriginalUrl(reply.request))
    return replaceBody(reply, payload, status, '')
  }
  // Under an error status, Turbo puts this very answer into the window, so it has to be a page.
  const isPage = status >= 400 && isText(payload) && readHeader(reply, 'content-type').startsWith('text/html')
  return replaceBody(reply, payload, isPage ? status : 200, LOAD_IN_WINDOW + (isPage ? payload : ''))
}

export function replaceBody(reply: FastifyReply, payload: unknown, status: number, html: string): string {
  discardResponse(reply, payload, status)
  removeHeader(reply, 'content-length')
  reply.type('text/html; charset=utf-8')
  return html
}

/** `passedHooks` says whether the `onRequest` hooks of the app have let the request through. Returns the payload to send. */
export function redirectWindow(
  reply: FastifyReply,
  client: FragmentClient,
  payload: unknown,
  passedHooks: boolean,
): unknown {
  const { request } = reply
  const location = readHeader(reply, 'location', payload)
  if (client === 'htmx') {
    const error = checkRedirect(location)
    if (error) throw error
    discardResponse(reply, payload, 204)
    reply.header('hx-redirect', location)
    return null
  }
  if (isReading(request)) return loadInWindow(reply, client, payload, 200)
  // The repeat of a post gets the first answer, which has been through here.
  if (EXIT_IN_URL.test(location) || isDiscard(request, location)) return payload

  const own = getOriginalUrl(request)
  const path = passedHooks ? toPath(location, request) : undefined
  // No parameter may lead to another site. What has turned this post away will turn the window away too.
  if (path === undefined && findNotes(request.raw)?.redirectMovesWindow) return payload
  discardResponse(reply, payload, 303)
  reply.header('location', path === undefined ? own : changeQuery(own, { [EXIT]: path }))
  return payload ? '' : payload
}

function toPath(location: string, request: FastifyRequest): string | undefined {
  const here = `http://${request.host}${getOriginalUrl(request)}`
  if (!URL.canParse(location, here)) return undefined
  const { host, pathname, search, hash } = new URL(location, here)
  return (host === new URL(here).host && localUrl(pathname + search + hash, '')) || undefined
}

/** The button that discards a draft only shows the form anew. */
function isDiscard(request: FastifyRequest, location: string): boolean {
  return readOwnField(request.body, '_discard') === location && location === getOriginalUrl(request)
}

/** Corrects an `HX-Redirect` to the page that is shown, or to this one. */
export function reviseHtmxRedirect(reply: FastifyReply): void {
  const { request } = reply
  const location = readHeader(reply, 'hx-redirect')
  if (isDiscard(request, location)) {
    removeHeader(reply, 'hx-redirect')
    reply.code(303).header('location', location)
    return
  }
  // If only the hash differs, a browser scrolls and loads nothing.
  const shown = String(request.headers['hx-current-url']).split('#', 1)[0]
  if (location.includes('#') && URL.canParse(location, shown) && new URL(location, shown).href.startsWith(`${shown}#`))
    reply.header('hx-refresh', 'true')
}
