import type { CachePolicy, Infer, StandardSchema } from '@pagewright/core'
import type { RouteShorthandOptions } from 'fastify'
import type { ActionContext, ActionTools } from './action.ts'
import { MADE } from './marks.ts'
import type { Middleware } from './middleware.ts'
import type { ContextTools, PageContext } from './page-context.ts'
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

type Method = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS' | (string & {})

type ActionsFor<P, Q, Tools> = Record<
  string,
  (
    context: ActionContext<unknown, NoInfer<InferParams<P>>, NoInfer<InferQuery<Q>>> &
      (Tools extends ContextTools ? ActionTools : unknown),
  ) => unknown
>
type MethodsFor<P, Q, Tools> = {
  [Name in Method]?: (context: PageContext<InferParams<P>, InferQuery<Q>> & Tools) => unknown
}

export interface PageDefinition<
  P = Record<string, ParamType>,
  Q = StandardSchema | undefined,
  Loaded = unknown,
  Actions = unknown,
  Methods = unknown,
  Tools = unknown,
  Own extends Middleware = Middleware,
> {
  /**
   * The types of the `[name]` segments, and of any segments after the page's own path, in order. A mismatch is a 404.
   */
  params?: P
  /** A schema for the query string. An invalid query is a 400. */
  query?: Q
  /** Runs after the middleware of the plugin and of the folders. */
  middleware?: Own
  /** Lets other sites post to this page, for example a payment provider that returns the visitor with a POST. */
  allowCrossSite?: boolean
  /** Options of the page's Fastify routes. */
  route?: Omit<RouteShorthandOptions, 'handler'>
  /** Stores the page, as it renders for a visitor of whom nothing is known. It needs the cache plugin. */
  cache?: CachePolicy<PageContext<InferParams<P>, InferQuery<Q>> & Tools>
  /** The name of the `fragment()` that htmx and Turbo frames get in place of the page: for dialogs and inline edits. */
  fragment?: string
  /** Returns the data for the template, or a `Response`. */
  load?(context: PageContext<InferParams<P>, InferQuery<Q>> & Tools): Loaded
  /** Handlers for form posts. The field `_action` selects one by name, and `default` is used without it. */
  actions?: Actions & ActionsFor<P, Q, Tools>
  /** Handlers by HTTP method. Data that a handler returns is merged over the data from `load`. */
  methods?: Methods & MethodsFor<P, Q, Tools>
}

/** Tells `pagewright check` that a page has no middleware, as opposed to middleware whose type says nothing. */
type NoMiddleware = readonly [] & { readonly '~none': true }

/** The return type of `definePage`. */
export interface DefinedPage<Loaded, Actions, Methods, Own = unknown, Query = unknown> {
  /** Exists only as a type, which `pagewright check` reads. */
  readonly '~template': TemplateData<Loaded, Actions, Methods>
  /** The page's `middleware`, in which `pagewright check` looks for guards. It too is only a type. */
  readonly '~middleware'?: Own
  /** The output of the `query` schema, for `withQuery()`. It too is only a type. */
  readonly '~query'?: Query
}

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
  Own extends Middleware = Middleware | NoMiddleware,
>(
  definition: PageDefinition<P, Q, Loaded, Actions, Methods, ContextTools, Own>,
): DefinedPage<Loaded, Actions, Methods, Own, Q extends StandardSchema ? Infer<Q> : unknown> {
  return { [MADE]: { page: true }, ...definition } as never
}
