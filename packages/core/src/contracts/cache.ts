// How pages and views use the cache plugin, and how any plugin tells it what a stored page depends on.
import type { IncomingMessage } from 'node:http'
import type { Duration } from '../duration.ts'
import type { MaybePromise } from '../promises/maybe-promise.ts'
import { findNotes, type Nobody } from './request.ts'

/**
 * The cache plugin decorates the app with a `Caching` under this symbol. In a route's `config`, it says that pages asks
 * the cache itself. On a handler, see `GuardedHandler`.
 */
export const CACHE: unique symbol = Symbol.for('pagewright.cache')

/** How long a response is kept, and what removes it. */
export interface CachePolicy<Context = never> {
  /** How long it is served as it is: milliseconds, or text such as `'5m'`. */
  maxAge: Duration
  /** For how much longer it is served while one render renews it. Default: not at all. */
  stale?: Duration
  /** The names by which `app.cache.invalidate()` removes it. */
  tags?: readonly string[] | ((context: Context) => readonly string[])
}

export interface Caching {
  /** Checks a page's `cache` at boot. It returns `undefined` while the cache is off. */
  preparePage(policy: unknown, page: PageFacts): CachedRoute | undefined
  /** Returns a stored partial, or renders and stores it. */
  getPartial(partial: PartialToCache): MaybePromise<string>
}

export interface PageFacts {
  /** For error messages. */
  readonly name: string
  /** Whether a query parameter belongs in the key. It is `undefined` if there is no schema for the query. */
  readonly declares: ((parameter: string) => boolean) | undefined
}

export interface CachedRoute {
  /** Call it after the guards. `undefined` means that the route has to render this response itself. */
  lookUp(reply: object): MaybePromise<CachedAnswer | undefined>
  /** Call it before such a render reads any data. `context` is the argument of the policy's `tags`. */
  beforeRender(request: object, context: object): void
}

export interface CachedAnswer {
  /** Sends the response, or throws what its render has thrown. */
  send(): void
  /** Says that the route's middleware cannot do without a render, so that the next requests get one too. */
  reject(): void
}

/** A handler with guards inside it, as `pipe()` makes. */
export interface GuardedHandler<Handler> {
  /** Returns a handler that runs the guards, and then what `wrap` makes of the rest. */
  [CACHE]?(wrap: (rest: Handler) => Handler): Handler
}

export interface PartialToCache {
  /** For the log. */
  readonly name: string
  /** Tells apart the templates, the locales and whatever else the render gets besides its data. */
  readonly identity: string
  readonly data: Readonly<Record<string, unknown>>
  /** Whether a function in the data is for the template to call. */
  isSnippet(value: unknown): boolean
  /** Tells apart the functions in the data, by their code. */
  identifyFunction(value: { name: string }): string
  readonly options: unknown
  readonly request: object | undefined
  /** What the partial that contains this one was given as `outer`. */
  readonly outer: object | undefined
  /** Renders it, with the results of the functions in its data. */
  render(data: Record<string, unknown>, outer: object | undefined): MaybePromise<string>
}

export function findCaching(app: object | undefined): Caching | undefined {
  return (app as { [CACHE]?: Caching } | undefined)?.[CACHE]
}

/** Returns `undefined` for the request of a visitor. */
export function findNobody(request: IncomingMessage): Nobody | undefined {
  return findNotes(request)?.nobody
}
