// From the plugins to the `pagewright` command, which starts an app and asks its decorators about themselves.

export const INSPECT: unique symbol = Symbol.for('pagewright.inspect')

export interface Inspectable<Report extends Inspection = Inspection> {
  [INSPECT](): Report
}

export type Inspection = ViewsInspection | PagesInspection | SessionInspection

export interface ViewsInspection {
  readonly kind: 'views'
  readonly extensions: readonly string[]
  readonly layout: string | false
  readonly defaultContext: object | undefined
  readonly strictVariables: boolean
  readonly delimiters: { open: string; middle: string; close: string }
  readonly localsName: string
  /** The names that ejs itself gives to a template. */
  readonly ownNames: readonly string[]
  readonly customHelpers: readonly string[]
  readonly files: readonly string[]
  isEjs(file: string): boolean
  read(file: string): string
  compile(file: string): void
  resolve(role: 'view' | 'include' | 'layout', name: string, from?: string): string
  clearCache(): void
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
  /** If the schema of the action has no field of this name, gives the names that it has in that place. */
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
  /** The names that it adds to `reply.locals`. */
  readonly locals: readonly string[]
}
