// The contracts between views and the packages that render with it or run during a render.
import type { ServerResponse } from 'node:http'
import type { Readable } from 'node:stream'
import type { MaybePromise } from '../promises/maybe-promise.ts'
import type { Caching } from './cache.ts'

/** On `app.view`, its `ViewsForPages`. In the options of a render, its `HostOptions`, which an app cannot set by accident. */
export const VIEWS: unique symbol = Symbol.for('pagewright.views')

/** What pages uses of views. */
export interface ViewsForPages<Reply> {
  readonly extensions: readonly string[]
  addFolder(name: string, dir: string): void
  addMap(name: string, file: string): void
  /** Like `reply.viewAsync`, but it only returns a promise if a template awaits. */
  readonly render: (reply: Reply, name: string, data?: object, options?: PageRenderOptions) => MaybePromise<Body>
  /**
   * The layout that a template always picks: its file, or `false` for none. It is `undefined` if the template picks none,
   * or if the choice is not known until it runs.
   */
  findLayout(name: string): string | false | undefined
  /** The same object for as long as `findLayout()` gives the same answers, or `undefined` if templates are not cached. */
  findCache(): object | undefined
}

export function findViews<Reply>(decorator: unknown): ViewsForPages<Reply> | undefined {
  return (decorator as { [VIEWS]?: ViewsForPages<Reply> } | undefined)?.[VIEWS]
}

export interface PageRenderOptions {
  within?: readonly string[]
  defaultLayout?: false
  fragment?: string | undefined
  [VIEWS]?: HostOptions
}

/** The options of a render that only pages and the Express adapter set. */
export interface HostOptions {
  /** Set for a page that is not HTML. */
  readonly textFormat?: TextFormat | undefined
  /** Called when the page or one of its includes looks for data that it does not have. */
  readonly onMissingData?: (() => void) | undefined
  /** Gives the value of a name that a template reads and nothing else has, or `undefined`. */
  readonly findFallback?: ((name: string, reply: object) => unknown) | undefined
  /** Express's `res.locals`. Unlike ordinary data, partials see these too. */
  readonly locals?: Record<string, unknown> | undefined
  /** Express's response. The result of the render may then be a stream. */
  readonly streamTo?: StreamTarget | undefined
  /** Set in the render of a `cached()` partial, with what a `cached()` inside it would otherwise take from the request. */
  readonly cached?: {
    readonly caching: Caching
    readonly outer: object | undefined
    readonly place: string
    readonly locals: Record<string, unknown> | undefined
  }
}

export function findHostOptions(options: object | undefined): HostOptions | undefined {
  return (options as PageRenderOptions | undefined)?.[VIEWS]
}

/** A response to which a page may be streamed. */
export interface StreamTarget {
  readonly raw: ServerResponse
  getHeader(name: string): unknown
}

export interface TextFormat {
  readonly contentType: string
  /** What `<%= %>` does. */
  readonly escaping: 'xml' | 'csv' | 'json' | 'css' | 'js' | 'ical' | 'none'
}

/** A rendered page as it is sent: a Buffer with `output: 'bytes'`, and a stream if it has deferred parts. */
export type Body = string | Buffer | Readable

/**
 * Set on a reply whose latest render outputs only a fragment. Session uses it to tell whether a flash message that a
 * template reads will be sent.
 */
export const FRAGMENT: unique symbol = Symbol.for('pagewright.fragment')

export interface FragmentState {
  /** Whether the code that is running now is inside the fragment. */
  isInside(): boolean
}

export interface FragmentHolder {
  [FRAGMENT]?: FragmentState | undefined
}
