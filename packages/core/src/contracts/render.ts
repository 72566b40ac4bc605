// The contracts between views and the packages that render with it or run during a render.
import type { MaybePromise } from '../promises/maybe-promise.ts'

/**
 * A method of `app.view` that pages calls. It is like `reply.viewAsync`, but only returns a promise if a template
 * awaits.
 */
export const RENDER_FOR: unique symbol = Symbol.for('pagewright.renderFor')

export interface PageRenderOptions {
  within?: readonly string[]
  defaultLayout?: false
  fragment?: string
}

/** The part of `app.view` that pages uses. */
export interface PageRenderer<Reply> {
  readonly extensions: readonly string[]
  addFolder(name: string, dir: string): void
  addMap(name: string, file: string): void
  readonly [RENDER_FOR]: (
    reply: Reply,
    name: string,
    data?: object,
    options?: PageRenderOptions,
  ) => MaybePromise<string>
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
