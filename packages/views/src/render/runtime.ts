// What helpers, engines and outputs see of a render. A template runs in a frame, a frame belongs to a render, and a render
// runs templates, so these types refer to each other. They are declared together, so that the code behind them need not.
import type { Readable } from 'node:stream'
import type { Markup, StreamTarget, TextFormat } from '@pagewright/core'
import type { Dialect, EjsOptions, Role, Source } from '@pagewright/templates'
import type { Pending } from '../promises/pending.ts'
import type { Log } from '../promises/rejections.ts'
import type { Block } from './blocks.ts'
import type { FragmentTracker } from './fragment-tracker.ts'
import type { Escape, Html, Output, TextEscape } from './output.ts'
import type { HttpContext, Nonce, RenderOptions } from './render-options.ts'
import type { Data, DataWatcher, Scope } from './scope.ts'
import type { StreamedPart } from './streamed-part.ts'

/** One render of one page. It holds all the state that templates and helpers share, so nothing leaks between requests. */
export interface Render extends DataWatcher {
  readonly settings: RenderSettings
  readonly finder: TemplateFinder
  readonly options: RenderOptions
  readonly http: HttpContext | undefined
  /** The kind of document that the page is. */
  readonly escaping: TextFormat['escaping'] | 'html'
  /** Whether the page is HTML or XML. */
  readonly isMarkup: boolean
  readonly escape: Escape
  /** What `<%= %>` does in a page that is not HTML. */
  readonly escapeText: TextEscape | undefined
  readonly nonce: Exclude<Nonce, string>
  /** The data that every template sees, partials too. */
  readonly shared: Scope
  /** `reply.locals`, or Express's `res.locals`. */
  readonly locals: Data | null | undefined
  /** The response, if the result may be a stream. */
  readonly target: StreamTarget | undefined
  /** Set if this is the render of a deferred part that is streamed. */
  readonly streamed: StreamedPart | undefined
  /** Knows which template is running. A deferred part and a cached partial share it with their page. */
  tracker: FragmentTracker | undefined
  /** The helpers that templates have called, by the `slot` of their name. */
  readonly callees: unknown[]
  /** Names that a template assigned without declaring them. */
  globals: Data | undefined
  layoutChoice: LayoutChoice | undefined
  /** What `section('content')` returns. It may still be in bytes. */
  content: { toString(): string }
  isInLayout: boolean
  /** Set once a template has deferred a part. It takes the finished page. */
  toStream: ((page: Buffer) => Readable) | undefined

  run(template: Template, scope: Scope, depth: number, isInFragment?: boolean): Html
  /**
   * Renders a deferred part as a partial. It shares the state of helpers with the page, but waits only for its own
   * async work, whose failure does not fail the page.
   */
  renderApart(
    template: Template,
    data: object | undefined,
    depth: number,
    isInFragment: boolean,
    streamed?: StreamedPart,
  ): Html
  /** Registers async work that must finish before the layout starts, because it may still add sections or head tags. */
  track<T>(promise: Promise<T>): Pending<T>
  /** Calls `next` once a template and all the async work that it started have finished. */
  after(html: Html, next: (html: string) => Html): Html
  /** Returns the value for `key` in this render, and creates it on first use. */
  once<T>(key: unknown, create: () => T): T
  /** Like `once`, but a streamed part has a value of its own. */
  oncePerPart<T>(key: unknown, create: () => T): T
  /** Returns the value of `once` only if it has been created. */
  peek<T>(key: unknown): T | undefined
  /** Returns a placeholder, which is replaced with the result of `write` when the whole page has been rendered. */
  printLast(write: () => string): string
  addFragment(name: string, html: Html): void
  /** Tells pages that a template may need the data of a layout. A partial never sees that data. */
  reportMissingData(scope: Scope): void
  /** What pages gives for a name that nothing else has, such as `filters`. */
  findFallback(name: string): unknown
}

/** One run of one template. There is one for each include. */
export interface Frame {
  readonly render: Render
  readonly template: Template
  /** How deeply this template is nested in includes and layouts. */
  readonly depth: number
  readonly output: Output
  readonly isFinished: boolean
  /** For a template that is not compiled EJS: its data as one object, and its `this`, which has the helpers. */
  readonly names: { readonly locals: Data; self(value: unknown, usage: 'call'): unknown }
  /** The line that is running. Compiled EJS keeps it current. */
  line: number | undefined
  /** The data that the template sees. Once `locals` has been created, the scope contains only that object. */
  scope: Scope
  /** Whether the template is currently inside the requested fragment. */
  isInFragment: boolean
  /** The blocks that are open, outermost first. */
  readonly blocks: readonly Block[] | undefined
  /** Calls a function of this template with an output of its own. */
  readonly snippets: { call(fn: (...args: unknown[]) => unknown, args: unknown[]): SnippetResult }

  include(name: string, data?: object): string | Pending<string>
  /** Starts to capture what is printed. `close` takes the enclosed markup, and returns what to print in its place. */
  open(helper: string, name: string, close: (html: Html) => unknown): Block
  stop(): void
  /**
   * Each awaited or printed promise passes through this. The template now handles a rejection, so it is not logged.
   * A streamed part also waits here for a visitor who reads slowly.
   */
  observe<T>(value: T): T | Promise<Awaited<T>>
  /** Adds this template's file and line to an error, unless it already has a location or carries an HTTP status. */
  locate(thrown: unknown, line?: number): unknown
}

export type SnippetResult = Markup | '' | Pending<Markup | ''>

/** A compiled template, of any engine. */
export interface Template extends Source {
  readonly run: (frame: Frame) => unknown
  /** Whether it was compiled for a `ByteOutput`. It can still print to a string. */
  readonly writesBytes?: boolean
  /** The name that the template is certain to pass to `layout()`. */
  readonly layout?: string | false | undefined
}

/** How a render gets the template for a name. `from` is the file of the template that uses the name. */
export interface TemplateFinder {
  find(role: Role, name: string, from?: string): Template
  /** Returns a template only if the name is cached, in which case this finder will always resolve it the same way. */
  findCached(role: Role, name: string, from: string | undefined): Template | undefined
}

/** A layout that a template asked for. No template means no layout. */
export interface LayoutChoice {
  readonly template: Template | undefined
  readonly data: object | undefined
}

/** The settings that a running template depends on. */
export interface RenderSettings {
  readonly helpers: { get(name: string): HelperEntry | undefined; findSlot(name: string): number }
  readonly ejs: EjsOptions
  readonly dialect: Dialect
  /** The function that `<%= %>` applies to a value. */
  readonly escape: Escape
  /** The same for pages that are not HTML. */
  readonly escapers: Readonly<Record<TextFormat['escaping'], TextEscape>>
  readonly output: 'string' | 'bytes'
  readonly layout: string | false
  readonly fieldTemplate: string | undefined
  readonly defaultContext: object | undefined
  readonly strictVariables: boolean
  /** The logger for errors that happen outside a request. */
  readonly log: Log
}

export interface HelperEntry {
  /** True for a helper of the app, false for a built-in one. */
  readonly isCustom: boolean
  /** True if templates often have data of this name, as with `url`. See `Names.read`. */
  readonly hasCommonName?: boolean
  /** True if only `name(…)` means the helper. Any other use of the name, also `name?.()`, asks for data. */
  readonly isOnlyCalled?: boolean
  /** The plugin that the helper needs. Without it, `resolve` returns `MISSING`. */
  readonly plugin?: 'pages' | 'i18n'
  /** True if `resolve` gives the same for all templates of an HTML page. A call then looks the helper up only once. */
  readonly isPerRender?: boolean
  /** Returns the value that the helper's name has in this template. */
  resolve(frame: Frame): unknown
}

/** How deeply templates and view models may be nested. */
export const MAX_DEPTH = 500
