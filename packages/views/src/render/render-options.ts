import type { Log } from '../promises/rejections.ts'
import type { FragmentTracker } from './fragment-tracker.ts'

/** Options of one render. */
export interface RenderOptions {
  /** The layout, or `false` for none. It beats the template's choice and the default. */
  layout?: string | false
  /** Layouts to go between the page and the default layout, from the inside out. The template's choice beats them. */
  within?: readonly string[]
  /** Stands in for the `layout` option of the plugin. The template's choice beats it. */
  defaultLayout?: string | false
  /** Gives only the `fragment()` of this name. */
  fragment?: string
  /** The locale of `number`, `currency` and `date`. */
  locale?: string
  /** The CSP nonce of the scripts and styles that helpers print. By default it is `reply.cspNonce`. */
  nonce?: Nonce
}

export type Nonce = string | { script?: string; style?: string }

/** The little that a render needs to know of the request that it answers. */
export interface HttpContext {
  readonly tracker: FragmentTracker | undefined
  readonly request: { readonly log: Log }
  readonly reply: { readonly cspNonce?: Nonce | null }
  readonly locals: Record<string, unknown> | null | undefined
}
