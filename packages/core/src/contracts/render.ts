// Between views and the packages that render through it, or that run inside a render.
import type { MaybePromise } from '../promises/maybe-promise.ts'

/** On `app.view`. It is `reply.viewAsync` for pages, and makes no promise unless a template waits. */
export const RENDER_FOR: unique symbol = Symbol.for('pagewright.renderFor')

export interface PageRenderOptions {
  within?: readonly string[]
  defaultLayout?: false
  fragment?: string
}

/** What pages needs of `app.view`. */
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

/** A render option, through which the Express adapter gives `res.locals`. Partials see those too. */
export const LOCALS: unique symbol = Symbol.for('pagewright.locals')

export interface LocalsOption {
  readonly [LOCALS]?: Record<string, unknown> | undefined
}

/** On a reply whose latest render gives only a fragment. Session asks it whether a flash that is read will be sent. */
export const FRAGMENT: unique symbol = Symbol.for('pagewright.fragment')

export interface FragmentState {
  /** Whether the code that is running now is inside the fragment. */
  isInside(): boolean
}

export interface FragmentHolder {
  [FRAGMENT]?: FragmentState | undefined
}
