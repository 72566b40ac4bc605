import type { Infer, StandardSchema, UrlString } from '@pagewright/core'
import type { FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify'
import type { Action } from './action.ts'
import type { Middleware } from './middleware.ts'
import type { TemplateData } from './template-data.ts'

interface ParamTypes {
  string: string
  int: number
  number: number
  'string?': string | undefined
  'int?': number | undefined
  'number?': number | undefined
  'string[]': string[]
}

/** The type of a URL parameter. */
export type ParamType = keyof ParamTypes | StandardSchema

type InferParams<P> = {
  -readonly [Name in keyof P]: P[Name] extends keyof ParamTypes
    ? ParamTypes[P[Name]]
    : P[Name] extends StandardSchema
      ? Infer<P[Name]>
      : never
}

type InferQuery<Q> = Q extends StandardSchema ? Infer<Q> : Record<string, string | string[] | undefined>

/** The argument of `load` and of the handlers in `methods`. */
export interface PageContext<Params = Record<string, unknown>, Query = unknown> {
  request: FastifyRequest
  reply: FastifyReply
  params: Params
  query: Query
  /** `app.pages.url` for this request. It keeps the locale, and the path under which Express has mounted the app. */
  url(name: string, params?: Record<string, unknown>, options?: { locale?: string }): UrlString
  /** Aborts when the visitor leaves before the response has ended. */
  readonly signal: AbortSignal
}

type Method = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS' | (string & {})

type ActionsFor<P, Q> = Record<string, Action<NoInfer<InferParams<P>>, NoInfer<InferQuery<Q>>>>
type MethodsFor<P, Q> = { [Name in Method]?: (context: PageContext<InferParams<P>, InferQuery<Q>>) => unknown }

export interface PageDefinition<
  P = Record<string, ParamType>,
  Q = StandardSchema | undefined,
  Loaded = unknown,
  Actions = unknown,
  Methods = unknown,
> {
  /**
   * The types of the `[name]` segments, and of any segments after the page's own path, in order. A mismatch is a 404.
   */
  params?: P
  /** A schema for the query string. An invalid query is a 400. */
  query?: Q
  /** Runs after the middleware of the plugin and of the folders. */
  middleware?: Middleware
  /** Lets other sites post to this page, for example a payment provider that returns the visitor with a POST. */
  allowCrossSite?: boolean
  /** Options of the page's Fastify routes. */
  route?: Omit<RouteShorthandOptions, 'handler'>
  /** Returns the data for the template, or a `Response`. */
  load?(context: PageContext<InferParams<P>, InferQuery<Q>>): Loaded
  /** Handlers for form posts. The field `_action` selects one by name, and `default` is used without it. */
  actions?: Actions & ActionsFor<P, Q>
  /** Handlers by HTTP method. Data that a handler returns is merged over the data from `load`. */
  methods?: Methods & MethodsFor<P, Q>
}

/** The return type of `definePage`. */
export interface DefinedPage<Loaded, Actions, Methods> {
  /** Exists only as a type, which `pagewright check` reads. */
  readonly '~template': TemplateData<Loaded, Actions, Methods>
}

/** A registered symbol, because a code-behind may have loaded another copy of this package. */
export const DEFINED = Symbol.for('pagewright.page')

/**
 * Defines the code-behind of a page, with validated and typed `params` and `query`.
 *
 * @example
 * export default definePage({
 *   params: { id: 'int' },
 *   load: async ({ params }) => ({ ticket: (await find(params.id)) ?? notFound() }),
 * })
 */
export function definePage<
  const P extends Record<string, ParamType> = Record<never, never>,
  Q extends StandardSchema | undefined = undefined,
  Loaded = undefined,
  Actions = unknown,
  Methods = unknown,
>(definition: PageDefinition<P, Q, Loaded, Actions, Methods>): DefinedPage<Loaded, Actions, Methods> {
  return { [DEFINED]: true, ...definition } as never
}
