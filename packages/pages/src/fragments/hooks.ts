// The route hooks of a page with `fragment`. They also see what the app's own hooks and error handler answer.
import { addVary, findNobody, findNotes, forbidStoring, isResponse, readHeader, reviseHeaders } from '@pagewright/core'
import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { CLIENT_HEADERS, type FragmentClient, findClient } from './client.ts'
import { findExit, redirectWindow, reviseHtmxRedirect } from './exit.ts'
import { isForWindow, showFailure } from './failure.ts'
import { isText } from './placement.ts'

const PASSED_HOOKS = Symbol('passed hooks')
const ERROR = Symbol('error')
type Marked = FastifyRequest['raw'] & { [PASSED_HOOKS]?: true; [ERROR]?: { readonly thrown: unknown } }

type Hooks = Pick<RouteOptions, 'onRequest' | 'onError' | 'onSend'>

/** With these, the app has said itself where its answer goes. */
const OWN_PLACEMENT = ['hx-redirect', 'hx-location', 'hx-refresh', 'hx-retarget']

/** Returns the hooks of `route`, with ours added. */
export function addFragmentHooks(route: Hooks, development: boolean): Hooks {
  const onRequest: Hooks['onRequest'] = (request, reply, done) => {
    ;(request.raw as Marked)[PASSED_HOOKS] = true
    const exit = findExit(request)
    if (exit === undefined) done()
    else reply.redirect(encodeURI(exit).replaceAll('%25', '%'), 303)
  }
  const onError: Hooks['onError'] = (request, _reply, thrown, done) => {
    if (!isResponse(thrown)) (request.raw as Marked)[ERROR] = { thrown }
    done()
  }
  const onSend: Hooks['onSend'] = (request, reply, payload, done) => {
    addVary(reply, ...CLIENT_HEADERS)
    // What the cache stores comes through here again, for each visitor.
    const client = findNobody(request.raw) ? undefined : findClient(request)
    if (client === undefined) return done()
    // Not every cache heeds `Vary`, and one that does not would show the fragment as the page.
    reviseHeaders(reply, forbidStoring)
    done(null, adaptAnswer(reply, client, payload, development))
  }
  return {
    onRequest: [onRequest, route.onRequest ?? []].flat(),
    onError: [onError, route.onError ?? []].flat(),
    onSend: [route.onSend ?? [], onSend].flat(),
  }
}

/** Whether an error page would be rendered in vain, and use up the flash messages. */
export function replacesErrorPage(request: FastifyRequest, status: number): boolean {
  const client = (request.raw as Marked)[ERROR] && findClient(request)
  return client === 'htmx' || (client === 'turbo' && !isForWindow(request, status))
}

/** The page's own code may answer with any status, as it does for a refused form. Turbo can show that only in a frame. */
function isOwnAnswer(raw: Marked, client: FragmentClient, payload: unknown): boolean {
  if (raw[ERROR] !== undefined || !findNotes(raw)?.redirectMovesWindow) return false
  return client === 'htmx' || (isText(payload) && payload.includes('<turbo-frame'))
}

function adaptAnswer(reply: FastifyReply, client: FragmentClient, payload: unknown, development: boolean): unknown {
  const raw = reply.request.raw as Marked
  const read = (name: string) => readHeader(reply, name, payload)
  const status = isResponse(payload) ? payload.status : reply.statusCode
  const isRedirect = status >= 300 && status < 400 && read('location') !== ''
  const isPlaced = () =>
    client === 'htmx' ? OWN_PLACEMENT.some(read) : read('content-type').startsWith('text/vnd.turbo-stream')
  const hasFailed = status >= 400 && !isOwnAnswer(raw, client, payload) && !isPlaced()

  let answer = payload
  if (isResponse(payload) && (isRedirect || hasFailed))
    for (const cookie of payload.headers.getSetCookie()) reply.header('set-cookie', cookie)
  if (isRedirect) answer = redirectWindow(reply, client, payload, raw[PASSED_HOOKS] === true)
  else if (hasFailed) answer = showFailure(reply, client, payload, { status, error: raw[ERROR]?.thrown, development })
  if (client === 'htmx' && reply.statusCode === 204 && reply.hasHeader('hx-redirect')) reviseHtmxRedirect(reply)
  return answer
}
