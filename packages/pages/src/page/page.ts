import type { StandardSchema } from '@pagewright/core'
import type { Control } from '../forms/control.ts'
import type { Field } from '../forms/field.ts'
import type { ActionParts } from './action.ts'
import type { PageContext, PageDefinition } from './define-page.ts'
import type { Layer } from './middleware.ts'

/** One step of a URL's path: a fixed word, or the `[name]` of a parameter. */
export interface Segment {
  readonly text: string
  readonly isCapture: boolean
}

export const MAPS = -1

/** What the scan knows of a page. It has a template, a code-behind, or both. */
export interface PageFiles {
  /** As in `blog/post` or `admin/index`. */
  readonly name: string
  /** Its URL, without the prefix. */
  readonly path: readonly Segment[]
  /** The folder whose layouts and error pages are its own, as it appears in URLs. */
  readonly folder: readonly string[]
  /** Where it comes from: `MAPS`, or its folder's place among the mounts. The lowest beats the others. */
  readonly source: number
  /** The `_middleware` files that guard it, from the outside in. */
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

export interface PageAction extends Pick<ActionParts, 'handler' | 'fragment'> {
  readonly name: string
  schema: StandardSchema | undefined
  fields: Field
  control: (name: string) => Control
  /** Sets those three, for a schema that is a function of the app. */
  prepare(app: object): void
}

/** A code-behind, whichever form it was written in. */
export interface CodeBehind {
  /** Those that are named like a `[capture]` describe it. The others take the segments after the page's path. */
  readonly params: readonly Param[]
  readonly query?: StandardSchema | undefined
  readonly route?: PageDefinition['route']
  readonly load?: Handler | undefined
  readonly actions?: ReadonlyMap<string, PageAction> | undefined
  readonly middleware?: readonly Layer[]
  readonly allowCrossSite?: boolean | undefined
  /** Every method that the page takes, with its handler. Without one, `load` answers. */
  readonly methods: ReadonlyMap<string, Handler | undefined>
}

export interface Page extends PageFiles, CodeBehind {
  /** The prefix, then `path`. */
  readonly fullPath: readonly Segment[]
  /** Whether its own URL is a prefix that ends in a slash, which Fastify cannot serve without it. */
  readonly endsInSlash: boolean
  /** One for each capture in `fullPath`. */
  readonly captures: readonly Param[]
  readonly trailingParams: readonly Param[]
  /** The captures, then the leftovers: the order of the URL. */
  readonly params: readonly Param[]
  /** From the inside out. */
  readonly layouts: readonly string[]
  /** Whether the last of `layouts` is that of the whole site, which takes the place of the default layout. */
  readonly hasSiteLayout: boolean
  /** All of it: that of the plugin, of the folders, and its own. */
  readonly middleware: readonly Layer[]
  /** The `404` and `500` pages of its folder and of those above, from the inside out. */
  readonly notFoundPages: readonly Page[]
  readonly errorPages: readonly Page[]
}

/** The file to name when something is wrong with a page. */
export function getMainFile(page: PageFiles): string {
  return page.code ?? page.template ?? page.name
}
