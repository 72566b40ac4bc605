import type { StandardSchema, TextFormat } from '@pagewright/core'
import type { ActionParts } from './action.ts'
import type { PageDefinition } from './define-page.ts'
import type { Layer } from './middleware.ts'
import type { PageContext } from './page-context.ts'

/** One segment of a page's path: static text, or the name of a `[name]` parameter, which is called a capture. */
export interface Segment {
  readonly text: string
  readonly isCapture: boolean
}

/** The `source` of a page from the `maps` option. */
export const MAPS = -1

/** What scanning the folders finds out about a page. A page has a template, a code-behind, or both. */
export interface PageFiles {
  /** As in `blog/post` or `admin/index`. */
  readonly name: string
  /** The page's path, without the prefix. */
  readonly path: readonly Segment[]
  /** The folder that provides the page's layouts and error pages, as it appears in URLs. */
  readonly folder: readonly string[]
  /** `MAPS`, or the index of the mount that the page is in. A lower number has higher priority. */
  readonly source: number
  /** The `_middleware` files that apply to the page, outermost first. */
  readonly guards: readonly string[]
  readonly template: string | undefined
  readonly code: string | undefined
}

export interface Param {
  readonly name: string
  readonly type: 'string' | 'int' | 'number' | StandardSchema
  readonly count: 'one' | 'optional' | 'rest'
}

export type Handler = (context: PageContext) => unknown

export interface PageAction extends Pick<ActionParts, 'handler' | 'fragment' | 'record' | 'once'> {
  readonly name: string
  /** Creates the schema if it was given as a function of the app. */
  prepare(app: object): void
  /** `request` is left out only by `pagewright check`. */
  getSchema(request?: object): StandardSchema | undefined
}

/** A code-behind in normalized form. */
export interface CodeBehind {
  /**
   * A param with the name of a `[name]` segment describes that segment. The others take the segments after the page's
   * path.
   */
  readonly params: readonly Param[]
  readonly query?: StandardSchema | undefined
  readonly route?: PageDefinition['route']
  /** The cache plugin checks it. */
  readonly cache?: unknown
  readonly fragment?: string | undefined
  readonly load?: Handler | undefined
  readonly actions?: ReadonlyMap<string, PageAction> | undefined
  readonly middleware?: readonly Layer[]
  readonly allowCrossSite?: boolean | undefined
  /** Every method that the page accepts, with its handler. If the handler is `undefined`, `load` is used. */
  readonly methods: ReadonlyMap<string, Handler | undefined>
}

export interface Page extends PageFiles, CodeBehind {
  /** The prefix, then `path`. */
  readonly fullPath: readonly Segment[]
  /** Whether the page's URL is a prefix that ends in a slash. Fastify only serves such a URL with the slash. */
  readonly endsInSlash: boolean
  /** The param of each `[name]` segment in `fullPath`. */
  readonly captures: readonly Param[]
  readonly trailingParams: readonly Param[]
  /** `captures` followed by `trailingParams`, which is their order in the URL. */
  readonly params: readonly Param[]
  /** Set if the template is not HTML. */
  readonly format: TextFormat | undefined
  /** The templates of the `_layout`s of its folder and the parents, innermost first. */
  readonly layouts: readonly string[]
  /** Whether `layouts` ends with the top-level `_layout`, which replaces the default layout of views. */
  readonly hasSiteLayout: boolean
  /** The middleware of the plugin, the folders and the page, in that order. */
  readonly middleware: readonly Layer[]
  /** The `404` and `500` pages of the page's folder and its parents, innermost first. */
  readonly notFoundPages: readonly Page[]
  readonly errorPages: readonly Page[]
}

/** Returns the file that error messages about a page should name. */
export function getMainFile(page: PageFiles): string {
  return page.code ?? page.template ?? page.name
}
