// The router prefers a parameter to a wildcard, so `[org]/index.ejs` would take `/site.css` from @fastify/static. That plugin
// cannot be asked for its folders, but its `reply.sendFile()` shows whether a file exists. If one does, the request is routed
// again without the pages, and the plugin's own route, with its own hooks, decides what is sent.
import { ServerResponse } from 'node:http'
import { findNotes } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Match } from '../../match/matcher.ts'
import type { RawRequest } from './constraint.ts'

/** For how long a file that has been found goes to the plugin without another look. */
const REMEMBER_MS = 60_000
const MAX_REMEMBERED = 10_000
/** A path that may name a file. Other URLs cost no look at the disk. */
const HAS_DOT = /^[^?]*\./
/** The statuses of a failed precondition and of a range outside the file, which both mean that the file exists. */
const STATUSES_OF_A_FILE: unknown[] = [412, 416]

type StaticReply = FastifyReply & { sendFile?(path: string): unknown }

export class StaticFiles {
  readonly #app: FastifyInstance
  /** When each path was found. */
  readonly #found = new Map<string, number>()
  readonly #rerouted = new WeakSet<object>()

  constructor(app: FastifyInstance) {
    this.#app = app
  }

  /** Whether a request is known to be for a file, so that no page with parameters should match it. */
  isFile(raw: RawRequest): boolean {
    if (this.#found.size === 0 || !mayBeFile(raw)) return false
    return this.#rerouted.has(raw) || performance.now() - (this.#found.get(toKey(raw)) ?? -Infinity) < REMEMBER_MS
  }

  /** Calls `goOn` unless the request is for a file, which @fastify/static then gets. */
  unlessFile({ page }: Match, reply: StaticReply, goOn: () => void): void {
    const { raw } = reply.request
    const path = reply.sendFile && page.params.length > 0 && mayBeFile(raw) ? this.#findWildcardPath(raw) : undefined
    if (path === undefined) goOn()
    else lookForFile(reply, path, (exists) => (exists ? this.#reroute(reply) : goOn()))
  }

  /** What the wildcard of the app's own route would be for this request, if there is such a route. */
  #findWildcardPath({ url = '', headers }: RawRequest): string | undefined {
    const constraints = this.#app.hasConstraintStrategy('host') ? { host: String(headers.host) } : {}
    return this.#app.findRoute({ method: 'GET', url, constraints })?.params['*']
  }

  #reroute(reply: FastifyReply): void {
    const { raw, originalUrl } = reply.request
    if (this.#found.size >= MAX_REMEMBERED) this.#found.clear()
    this.#found.set(toKey(raw), performance.now())
    this.#rerouted.add(raw)
    reply.hijack()
    // Routing applies `rewriteUrl` again.
    if (findNotes(raw)?.mountPath === undefined) raw.url = originalUrl
    this.#app.routing(raw, reply.raw)
  }
}

function mayBeFile({ method, url = '' }: RawRequest): boolean {
  return (method === 'GET' || method === 'HEAD') && HAS_DOT.test(url)
}

function toKey({ url = '' }: RawRequest): string {
  return url.replace(/\?.*/s, '')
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
