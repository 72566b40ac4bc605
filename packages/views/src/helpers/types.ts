import type { HtmlString, UrlString } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import type { Attributes } from './attrs.ts'
import type { DeferOptions } from './defer.ts'
import type { Formatter } from './format.ts'
import type { headHelpers } from './head.ts'
import type { UrlHelper } from './links.ts'
import type { Alternate } from './locale.ts'
import type { Pagination, Paging } from './paginate.ts'

/**
 * The types of what your hooks put in `reply.locals`. Templates are checked against them.
 *
 * @example
 * declare module '@pagewright/views' {
 *   interface ViewLocals { user: User | null }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: the app fills it
export interface ViewLocals {}

type WithoutFirst<T> = {
  [Name in keyof T]: T[Name] extends (first: never, ...rest: infer Rest) => infer Result
    ? (...rest: Rest) => Result
    : never
}
type Escaper<Result = string> = (value: unknown) => Result

/** The types of the built-in helpers inside a template. Their comments are what an editor shows. */
export interface TemplateHelpers
  extends WithoutFirst<typeof headHelpers>,
    WithoutFirst<Pick<Formatter, keyof Formatter>> {
  /** Chooses the layout of this page, or with `false` none. */
  layout(name: string | false, data?: object): void
  /** Captures a section, up to `stop()`. */
  start(name: string): void
  /** Like `start()`, but adds to the section. */
  push(name: string): void
  /** Marks a part that can be sent alone, up to `stop()`. */
  fragment(name: string): void
  /** Renders a template around what follows, up to `stop()`. It gets that as `body`. */
  component(name: string, data?: object): void
  /** Ends the last `start()`, `push()`, `fragment()` or `component()`. */
  stop(): void
  /** What `start()` and `push()` have captured under this name. */
  section(name: string, fallback?: unknown): HtmlString
  /** Renders a template that also sees this one's data. Print it with `<%- %>`. */
  include(name: string, data?: object): HtmlString
  /** Renders a template that sees only `data`, and what every template has. */
  partial(name: string, data?: object): HtmlString
  /** Marks HTML as trusted, so that it is not escaped. */
  safe: Escaper<HtmlString>
  /** Escapes text, or an attribute's value in quotes. */
  e: Escaper<HtmlString>
  /** Escapes text, or an attribute's value in quotes. */
  escapeHtml: Escaper<HtmlString>
  /** Escapes an attribute's value, even one without quotes. */
  escapeHtmlAttr: Escaper<HtmlString>
  /** Escapes the inside of a JavaScript string. */
  escapeJs: Escaper
  /** Escapes the inside of a CSS string or identifier. */
  escapeCss: Escaper
  /** Escapes one path segment or query value. */
  escapeUrl: Escaper<UrlString>
  /** Gives a URL that is relative, or is for the web, mail or a phone. For any other, such as `javascript:`, it gives `fallback`. */
  safeUrl(url: unknown, fallback?: string): UrlString
  /** JSON for the inside of a `<script>`. */
  json(value: unknown, indent?: number): HtmlString
  /** Writes an object as attributes. */
  attrs(attributes: Attributes | null | undefined): HtmlString
  /** The URL of a static file. */
  asset(name: string): UrlString
  /** The scripts and stylesheets of Vite's entries. */
  vite(...entries: (string | readonly string[])[]): HtmlString
  /** Prints `fallback`, and sends the partial once the promises in its data have settled. */
  defer(name: string, data?: object, fallback?: unknown, options?: DeferOptions): HtmlString
  /** One cell of a CSV file. */
  csvCell: Escaper<HtmlString>
  /** The URL of a page. Values that are not its parameters go into the query. */
  url: UrlHelper
  /** Whether a link leads to this page. */
  isCurrent(href: string, options?: { exact?: boolean }): boolean
  /** The links of a pager. */
  paginate(paging: Paging): Pagination
  /** A message in the visitor's locale. */
  t(key: string, values?: object): string
  /** The `lang` and `dir` attributes for that locale. */
  langAttrs(): HtmlString
  /** This page in each locale. */
  alternates(): Alternate[]
  /** The same as `<link>` tags. */
  hreflangLinks(origin?: string | URL): HtmlString
  request: FastifyRequest
}
