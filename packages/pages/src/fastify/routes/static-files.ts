// The router prefers a parameter to a wildcard, so `[org]/index.ejs` would take `/site.css` from @fastify/static. That plugin
// cannot be asked for its folders, but its `reply.sendFile()` shows whether a file exists. If one does, the request is routed
// again without the pages, and the plugin's own route, with its own hooks, decides what is sent.
import { ServerResponse } from 'node:http'
import { findNotes } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Match } from '../../match/matcher.ts'
import type { RawRequest } from './constraint.ts'

/** For how long the result of a look is used again. */
const REMEMBER_MS = 60_000
const MAX_REMEMBERED = 5000
const MAX_KEY_LENGTH = 300
/** `site.css`, `docs/` and `LICENSE` may name a file. `products/7` costs no look at the disk. */
const MAY_BE_FILE = /\.|\/$|^[^/]+$/
/** The statuses of a failed precondition and of a range outside the file, which both mean that the file exists. */
const STATUSES_OF_A_FILE: unknown[] = [412, 416]

type StaticReply = FastifyReply & { sendFile?(path: string): unknown }

export class StaticFiles {
  readonly #app: FastifyInstance
  /** When each path was found. */
  readonly #found = new Map<string, number>()
  /** When each path without a dot was found missing. Those are the usual URLs of pages, which must not wait for the disk. */
  readonly #missing = new Map<string, number>()
  readonly #rerouted = new WeakSet<object>()

  constructor(app: FastifyInstance) {
    this.#app = app
  }

  /** Whether a request is known to be for a file, so that no page with parameters should match it. */
  isFile(raw: RawRequest): boolean {
    return this.#rerouted.has(raw) || (isRead(raw) && isRemembered(this.#found, raw))
  }

  /** Calls `goOn` unless the request is for a file, which @fastify/static then gets. */
  unlessFile({ page }: Match, reply: StaticReply, goOn: () => void): void {
    const { raw } = reply.request
    const mayLook = reply.sendFile && page.params.length > 0 && isRead(raw) && !isRemembered(this.#missing, raw)
    const path = mayLook ? this.#findWildcardPath(raw) : undefined
    if (path === undefined || !MAY_BE_FILE.test(path)) goOn()
    else
      lookForFile(reply, path, (exists) => {
        if (exists) return this.#reroute(reply)
        if (!path.includes('.')) remember(this.#missing, raw)
        goOn()
      })
  }

  /** What the wildcard of the app's own route would be for this request, if there is such a route. */
  #findWildcardPath({ url = '', headers }: RawRequest): string | undefined {
    const constraints = this.#app.hasConstraintStrategy('host') ? { host: String(headers.host) } : {}
    return this.#app.findRoute({ method: 'GET', url, constraints })?.params['*']
  }

  #reroute(reply: FastifyReply): void {
    const { raw, originalUrl } = reply.request
    remember(this.#found, raw)
    this.#rerouted.add(raw)
    reply.hijack()
    // Routing applies `rewriteUrl` again.
    if (findNotes(raw)?.mountPath === undefined) raw.url = originalUrl
    this.#app.routing(raw, reply.raw)
  }
}

function isRead({ method }: RawRequest): boolean {
  return method === 'GET' || method === 'HEAD'
}

function remember(times: Map<string, number>, raw: RawRequest): void {
  if (times.size >= MAX_REMEMBERED) times.clear()
  const key = toKey(raw)
  // In V8 a substring keeps its parent string alive, here the URL with its query. A clone does not.
  if (key.length <= MAX_KEY_LENGTH) times.set(structuredClone(key), performance.now())
}

function isRemembered(times: Map<string, number>, raw: RawRequest): boolean {
  const time = times.size > 0 ? times.get(toKey(raw)) : undefined
  return time !== undefined && performance.now() - time < REMEMBER_MS
}

function toKey({ url = '' }: RawRequest): string {
  return url.includes('?') ? url.slice(0, url.indexOf('?')) : url
}

/** Calls `sendFile()` for a HEAD request, on a stand-in for the reply that sends nothing. */
function lookForFile(reply: StaticReply, path: string, done: (exists: boolean) => void): void {
  const raw = Object.create(reply.request.raw, { method: { value: 'HEAD' } })
  const request: FastifyRequest = Object.create(reply.request, { raw: { value: raw } })
  const standIn: StaticReply = Object.create(reply, {
    request: { value: request },
    raw: { value: new ServerResponse(raw) },
  })
  const ignore = () => standIn
  new Promise<boolean>((resolve) => {
    Object.assign(standIn, { code: ignore, status: ignore, type: ignore, header: ignore, headers: ignore })
    Object.assign(standIn, {
      callNotFound: () => resolve(false),
      redirect: () => resolve(false),
      send: (payload: unknown) =>
        resolve(!(payload instanceof Error) || STATUSES_OF_A_FILE.includes((payload as { status?: number }).status)),
    })
    standIn.sendFile?.(`/${path}`)
  })
    .then(done)
    .catch((error) => reply.send(error))
}
