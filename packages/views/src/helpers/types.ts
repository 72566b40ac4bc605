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
type Escaper = (value: unknown) => string

/** The types of the built-in helpers inside a template. Markup is typed as a string. */
export interface TemplateHelpers
  extends WithoutFirst<typeof headHelpers>,
    WithoutFirst<Pick<Formatter, keyof Formatter>> {
  layout(name: string | false, data?: object): void
  start(name: string): void
  push(name: string): void
  fragment(name: string): void
  component(name: string, data?: object): void
  stop(): void
  section(name: string, fallback?: unknown): string
  include(name: string, data?: object): string
  partial(name: string, data?: object): string
  safe: Escaper
  e: Escaper
  escapeHtml: Escaper
  escapeHtmlAttr: Escaper
  escapeJs: Escaper
  escapeCss: Escaper
  escapeUrl: Escaper
  json(value: unknown, indent?: number): string
  attrs(attributes: Attributes | null | undefined): string
  asset(name: string): string
  vite(...entries: (string | readonly string[])[]): string
  defer(name: string, data?: object, fallback?: unknown, options?: DeferOptions): string
  csvCell: Escaper
  url: UrlHelper
  isCurrent(href: string, options?: { exact?: boolean }): boolean
  paginate(paging: Paging): Pagination
  t(key: string, values?: object): string
  langAttrs(): string
  alternates(): Alternate[]
  hreflangLinks(origin?: string | URL): string
  request: FastifyRequest
}
