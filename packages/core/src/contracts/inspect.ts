// How plugins describe themselves to the `pagewright` command, which starts an app and calls `[INSPECT]()` on each
// decorator that has it.

import type { TemplateCode } from './build.ts'

export const INSPECT: unique symbol = Symbol.for('pagewright.inspect')

export interface Inspectable<Report extends Inspection = Inspection> {
  [INSPECT](): Report
}

/** `Node` is the type of a syntax node. Views and the command pass acorn's, so that core need not depend on acorn. */
export type Inspection<Node = unknown> = ViewsInspection<Node> | PagesInspection | SessionInspection | I18nInspection

export interface ViewsInspection<Node = unknown> {
  readonly kind: 'views'
  readonly extensions: readonly string[]
  readonly layout: string | false
  readonly defaultContext: object | undefined
  readonly strictVariables: boolean
  readonly delimiters: { open: string; middle: string; close: string }
  readonly localsName: string
  /** The names that ejs itself defines in a template, such as `include` and `locals`. */
  readonly ownNames: readonly string[]
  readonly customHelpers: readonly string[]
  /** The built-in helpers that exist only with another plugin, by that plugin. */
  listHelpersOf(plugin: 'pages' | 'i18n'): string[]
  /** The folders that templates may come from. */
  readonly dirs: readonly string[]
  readonly files: readonly string[]
  readonly assets: AssetsInspection
  /** Options with which another renderer finds and parses templates as this one does. They are plain data. */
  readonly options: TemplateOptions
  /** Whether the app's `includer` may supply templates that are no files. */
  readonly hasIncluder: boolean
  isEjs(file: string): boolean
  read(file: string): string
  /** Throws if the template does not compile. `text` takes the place of an EJS file's content. */
  compile(file: string, text?: string): void
  /** Compiles an EJS template for a build. `lines` maps offsets in the code to lines of the template. */
  generateCode(file: string): TemplateCode & { readonly lines: readonly { offset: number; line: number }[] }
  /** Lists the tags of an EJS template that compiles, in source order. */
  scanTags(text: string): TemplateTag[]
  /** Parses JavaScript with the parser that compiles templates. */
  parseCode(code: string): ParsedCode<Node>
  resolve(role: 'view' | 'include' | 'layout', name: string, from?: string): string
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

export interface TemplateTag {
  /** In order: `<% %>`, `<%= %>`, `<%- %>` and `<%# %>`. */
  readonly kind: 'eval' | 'escaped' | 'raw' | 'comment'
  /** The text between the delimiters. */
  readonly content: string
  /** The position of `content` in the template. */
  readonly offset: number
}

export interface ParsedCode<Node> {
  /** Every node of the syntax tree, in source order. */
  readonly nodes: readonly Node[]
  /** The root is its own parent. */
  getParent(node: Node): Node
  /** Every use of a name that the code does not declare, in source order. */
  readonly freeReferences: readonly { readonly node: Node; readonly name: string; readonly isAssigned: boolean }[]
  /** The names that the code declares, in any scope. */
  readonly declaredNames: ReadonlySet<string>
}

export interface PagesInspection {
  readonly kind: 'pages'
  readonly dirs: readonly string[]
  readonly extensions: readonly string[]
  readonly pages: readonly PageInspection[]
  readonly layouts: readonly LayoutInspection[]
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
  /** If the action's schema lacks this field, returns the names of the fields at that level. Otherwise undefined. */
  suggestFields(action: string, name: string): string[] | undefined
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
