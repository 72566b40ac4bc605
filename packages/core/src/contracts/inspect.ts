// How plugins describe themselves to the `pagewright` command, which starts an app and calls `[INSPECT]()` on each
// decorator that has it.

export const INSPECT: unique symbol = Symbol.for('pagewright.inspect')

export interface Inspectable<Report extends Inspection = Inspection> {
  [INSPECT](): Report
}

/** `Node` is the type of a syntax node. Views and the command pass acorn's, so that core need not depend on acorn. */
export type Inspection<Node = unknown> = ViewsInspection<Node> | PagesInspection | SessionInspection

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
  readonly files: readonly string[]
  isEjs(file: string): boolean
  read(file: string): string
  /** Throws if the template does not compile. */
  compile(file: string): void
  /** Lists the tags of an EJS template that compiles, in source order. */
  scanTags(text: string): TemplateTag[]
  /** Parses JavaScript with the parser that compiles templates. */
  parseCode(code: string): ParsedCode<Node>
  resolve(role: 'view' | 'include' | 'layout', name: string, from?: string): string
  clearCache(): void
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
  /** `app.pages.list()` */
  list(): PageInfo[]
}

export interface PageInspection {
  readonly template: string | undefined
  readonly code: string | undefined
  readonly guards: readonly string[]
  readonly layouts: readonly string[]
  readonly hasSiteLayout: boolean
  readonly isErrorPage: boolean
  /** If the action's schema lacks this field, returns the names of the fields at that level. Otherwise undefined. */
  suggestFields(action: string, name: string): string[] | undefined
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
