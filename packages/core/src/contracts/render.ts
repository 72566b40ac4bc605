// The contracts between views and the packages that render with it or run during a render.
import type { Readable } from 'node:stream'
import type { MaybePromise } from '../promises/maybe-promise.ts'

/**
 * A method of `app.view` that pages calls. It is like `reply.viewAsync`, but only returns a promise if a template
 * awaits.
 */
export const RENDER_FOR: unique symbol = Symbol.for('pagewright.renderFor')

/**
 * A method of `app.view` that says which layout a template always picks: its file, or `false` for none. It returns
 * `undefined` if the template picks none, or if the choice is not known until it runs.
 */
export const FIND_LAYOUT: unique symbol = Symbol.for('pagewright.findLayout')

// These two render options are symbols, so that an app's own options cannot set them by accident.
export const TEXT_FORMAT: unique symbol = Symbol.for('pagewright.textFormat')
export const ON_MISSING_DATA: unique symbol = Symbol.for('pagewright.onMissingData')

export interface PageRenderOptions {
  within?: readonly string[]
  defaultLayout?: false
  fragment?: string | undefined
  /** Set for a page that is not HTML. */
  [TEXT_FORMAT]?: TextFormat | undefined
  /** Called when the page or one of its includes looks for data that it does not have. */
  [ON_MISSING_DATA]?: (() => void) | undefined
}

export interface TextFormat {
  readonly contentType: string
  /** What `<%= %>` does. */
  readonly escaping: 'xml' | 'csv' | 'json' | 'css' | 'js' | 'ical' | 'none'
}

/** A rendered page as it is sent: a Buffer with `output: 'bytes'`, and a stream if it has deferred parts. */
export type Body = string | Buffer | Readable

/** The part of `app.view` that pages uses. */
export interface PageRenderer<Reply> {
  readonly extensions: readonly string[]
  addFolder(name: string, dir: string): void
  addMap(name: string, file: string): void
  [FIND_LAYOUT](name: string): string | false | undefined
  readonly [RENDER_FOR]: (reply: Reply, name: string, data?: object, options?: PageRenderOptions) => MaybePromise<Body>
}

export function isPageRenderer<Reply>(value: unknown): value is PageRenderer<Reply> {
  return typeof (value as Partial<PageRenderer<Reply>> | undefined)?.[RENDER_FOR] === 'function'
}

/**
 * The render option with which the Express adapter passes `res.locals`. Unlike ordinary data, partials see these too.
 */
export const LOCALS: unique symbol = Symbol.for('pagewright.locals')

export interface LocalsOption {
  readonly [LOCALS]?: Record<string, unknown> | undefined
}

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

/** A reply method that session adds. Pages calls it before it renders a page again, so that no flash message is lost. */
export const DISCARD_RENDER: unique symbol = Symbol.for('pagewright.discardRender')

export interface DiscardingReply {
  [DISCARD_RENDER]?(): void
}
