// How plugins describe themselves to the `pagewright` command, which starts an app and calls `[INSPECT]()` on each
// decorator that has it.

import type { TemplateCode } from './build.ts'

export const INSPECT: unique symbol = Symbol.for('pagewright.inspect')

export interface Inspectable<Report extends Inspection = Inspection> {
  [INSPECT](): Report
}

export type Inspection = ViewsInspection | PagesInspection | SessionInspection | I18nInspection

/** What analysis needs to know of a registration of views. The language server has this without a running app. */
export interface ViewsDescription {
  readonly extensions: readonly string[]
  readonly layout: string | false
  readonly defaultContext: object | undefined
  readonly strictVariables: boolean
  readonly customHelpers: readonly string[]
  /** The built-in helpers that exist only with another plugin, by that plugin. */
  readonly pluginHelpers: Readonly<Record<'pages' | 'i18n', readonly string[]>>
  /** The folders that templates may come from. */
  readonly dirs: readonly string[]
  readonly files: readonly string[]
  readonly assets: AssetsInspection
  /** Options with which the tools find and parse templates as this registration does. They are plain data. */
  readonly options: TemplateOptions
  /** Whether the app's `includer` may supply templates that are no files. */
  readonly hasIncluder: boolean
  resolve(role: 'view' | 'include' | 'layout', name: string, from?: string): string
}

export interface ViewsInspection extends ViewsDescription {
  readonly kind: 'views'
  isEjs(file: string): boolean
  /** Throws if the template does not compile, whatever its engine. */
  compile(file: string): void
  /** Compiles an EJS template for a build. `lines` maps offsets in the code to lines of the template. */
  generateCode(file: string): TemplateCode & { readonly lines: readonly { offset: number; line: number }[] }
  clearCache(): void
}

export interface TemplateOptions {
  /** In each list of folders, the last one wins. */
  readonly dir: readonly string[]
  readonly folders: Readonly<Record<string, readonly string[]>>
  readonly maps: Readonly<Record<string, string>>
  readonly extension?: string
  readonly viewExt?: string
  /** Those of ejs. */
  readonly options: Readonly<Record<string, unknown>>
}

export interface AssetsInspection {
  readonly base: string
  /** The file of the `assets.manifest` option. */
  readonly manifestFile: string | undefined
  /** `dir` has the built files. */
  readonly manifest: { readonly names: readonly string[]; readonly dir: string | undefined } | undefined
  readonly isServedByVite: boolean
}

export interface PagesInspection {
  readonly kind: 'pages'
  readonly dirs: readonly string[]
  readonly extensions: readonly string[]
  readonly pages: readonly PageInspection[]
  readonly layouts: readonly LayoutInspection[]
  /** Whether the middleware of some page is a `guard()`. */
  readonly usesGuard?: boolean
  /** `app.pages.list()` */
  list(): PageInfo[]
}

export interface PageInspection {
  readonly template: string | undefined
  readonly code: string | undefined
  readonly guards: readonly string[]
  readonly layouts: readonly string[]
  /** The code-behinds of the layouts that will render around it, innermost first. It throws for a broken template. */
  listLayoutCode(): string[]
  readonly hasSiteLayout: boolean
  readonly isErrorPage: boolean
  /** An error page has none. */
  readonly route: PageRoute | undefined
  readonly params: readonly ParamInspection[]
  /** Whether it has a `query` schema, and so its template has `filters`. */
  readonly hasQuery?: boolean
  /** The `fragment` of its `definePage()`. */
  readonly fragment?: string | undefined
  /** Absent if the pages plugin is older than the command, or an editor has not yet started the app with this page. */
  readonly actions?: readonly ActionInspection[]
  /** The fields of an action's schema. The outline is open if there is no schema, or none without a request. */
  listFields(action: string): FieldOutline
  /** The fields of its `query` schema and those of its layouts, if it has a schema of its own. */
  listQuery?(): FieldOutline | undefined
}

export interface ActionInspection {
  readonly name: string
  readonly hasRecord: boolean
  /** Whether the drafts plugin is registered, and the action has not opted out with `once: false`. */
  readonly isGuardedByDrafts: boolean
  /** The fields of its schema whose names `form.hidden()` and the form's buttons use. */
  readonly reservedFields: readonly string[]
}

/** The names in a form, or in one of its groups or lists. A schema may contain itself, so an outline may have no end. */
export interface FieldOutline {
  readonly members: ReadonlyMap<string, FieldOutline>
  /** What a list has at each index. */
  readonly row?: FieldOutline
  /** What a record has under any other key. */
  readonly rest?: FieldOutline
  /** Whether it may have fields that cannot be listed. */
  readonly isOpen: boolean
  /** Set for a field with a single value, if it is known what that has to be. */
  readonly value?: ValueOutline | undefined
}

export interface ValueOutline {
  readonly kind: 'text' | 'number' | 'decimal' | 'boolean' | 'date' | 'choice'
  readonly choices?: readonly string[]
}

export interface PageRoute extends Pick<PageInfo, 'url' | 'methods' | 'actions'> {
  /** The names that `url()` takes for it, the usual one first. */
  readonly names: readonly string[]
  /** With `localePrefix`: the locales, and the segment of a URL that may name one. */
  readonly localePrefix: { readonly locales: readonly string[]; readonly index: number } | undefined
}

export interface ParamInspection {
  readonly name: string
  readonly type: 'string' | 'int' | 'number' | 'schema'
  readonly count: 'one' | 'optional' | 'rest'
  /** Whether it is part of the site's prefix, so that `url()` can take it from the request. */
  readonly isInPrefix: boolean
}

export interface LayoutInspection {
  readonly template: string
  readonly code: string | undefined
  /** The code-behinds of the layouts around it, innermost first. */
  readonly outerCode: readonly string[]
  /** The `_middleware` files above it, outermost first. */
  readonly guards?: readonly string[]
}

/** A page, as `app.pages.list()` describes it. */
export interface PageInfo {
  /** What `url()` takes, as in `blog/post`. */
  name: string
  namespace: string
  /** With the prefix and the parameters: `/blog/post/:slug`. `:tab?` is optional, and `*path` takes the rest. */
  url: string
  methods: string[]
  actions: string[]
  /** From the outside in: the name or number of each, and where it was written. */
  middleware: string[]
  /** The template, or for an endpoint the code-behind. */
  file: string
  template: string | null
  codeBehind: string | null
}

export interface SessionInspection {
  readonly kind: 'session'
  /** The names that the session plugin adds to `reply.locals`. */
  readonly locals: readonly string[]
}

export interface I18nInspection {
  readonly kind: 'i18n'
  readonly dir: string | undefined
  /** The catalogues. */
  readonly files: readonly string[]
  readonly locales: readonly string[]
  /** The keys for which a locale gets a message, fallbacks included. */
  listKeys(locale: string): string[]
  /** The message that a locale gets for a key, which may be a fallback. */
  findMessage(locale: string, key: string): MessageInspection | undefined
}

export interface MessageInspection {
  /** The locale of its catalogue. */
  readonly locale: string
  readonly file: string
  /** The position of its key in the file. */
  readonly offset: number
  readonly argumentNames: readonly string[]
}
