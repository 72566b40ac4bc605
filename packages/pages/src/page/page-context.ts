import type { UrlString } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'

/** What every request's context has, and a context that a unit test builds may leave out. New members go here. */
export interface ContextTools {
  /** `app.pages.url` for this request. It keeps the locale, and the path under which Express has mounted the app. */
  url(name: string, params?: Record<string, unknown>, options?: { locale?: string }): UrlString
  /** Aborts when the visitor leaves before the response has ended. */
  readonly signal: AbortSignal
}

/**
 * Members that an object literal may leave out, and that can still be read without a check. TypeScript adds `undefined`
 * to an optional member of a mapped type unless the member's type mentions `void`.
 */
// biome-ignore lint/suspicious/noConfusingVoidType: see above
type MayBeLeftOut<T> = { [Name in keyof Partial<T>]: T[Name] | (T[Name] & void) }

/** The argument of `load` and of the handlers in `methods`. */
export interface PageContext<Params = Record<string, unknown>, Query = unknown> extends MayBeLeftOut<ContextTools> {
  request: FastifyRequest
  reply: FastifyReply
  params: Params
  query: Query
}
