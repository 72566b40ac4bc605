import type { Log } from '../promises/rejections.ts'
import type { FragmentTracker } from './fragment-tracker.ts'

/** Options of one render. */
export interface RenderOptions {
  /** The layout, or `false` for none. It overrides the template's `layout()` call and the default. */
  layout?: string | false
  /**
   * Layouts between the page and the default layout, innermost first. A `layout()` call in the template overrides them.
   */
  within?: readonly string[]
  /** Replaces the plugin's `layout` option for this render. A `layout()` call in the template overrides it. */
  defaultLayout?: string | false
  /** Returns only the `fragment()` of this name. */
  fragment?: string
  /** The locale of `number`, `currency` and `date`. */
  locale?: string
  /** The CSP nonce of the scripts and styles that helpers print. By default it is `reply.cspNonce`. */
  nonce?: Nonce
}

export type Nonce = string | { script?: string; style?: string }

/** What a render needs from the current request. */
export interface HttpContext {
  readonly tracker: FragmentTracker | undefined
  readonly request: { readonly log: Log }
  readonly reply: { readonly cspNonce?: Nonce | null }
  readonly locals: Record<string, unknown> | null | undefined
}
