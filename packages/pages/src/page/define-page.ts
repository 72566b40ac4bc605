import type { Infer, StandardSchema } from '@pagewright/core'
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

/** What a segment of the URL must be. */
export type ParamType = keyof ParamTypes | StandardSchema

type InferParams<P> = {
  -readonly [Name in keyof P]: P[Name] extends keyof ParamTypes
    ? ParamTypes[P[Name]]
    : P[Name] extends StandardSchema
      ? Infer<P[Name]>
      : never
}

type InferQuery<Q> = Q extends StandardSchema ? Infer<Q> : Record<string, string | string[] | undefined>

/** What `load` and the `methods` are given. */
export interface PageContext<Params = Record<string, unknown>, Query = unknown> {
  request: FastifyRequest
  reply: FastifyReply
  params: Params
  query: Query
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
  /** The `[name]` folders, and in order the segments after the page's own path. A URL that does not fit is a 404. */
  params?: P
  /** A query string that does not fit is a 400. */
  query?: Q
  /** Runs inside the middleware of the plugin and of the folders. */
  middleware?: Middleware
  /** Lets other sites post to this page, as a payment provider's return page must. */
  allowCrossSite?: boolean
  /** Options of the page's Fastify routes. */
  route?: Omit<RouteShorthandOptions, 'handler'>
  /** Gives the data of the template, or a `Response`. */
  load?(context: PageContext<InferParams<P>, InferQuery<Q>>): Loaded
  /** What forms post to: `default`, or the one that the field `_action` names. */
  actions?: Actions & ActionsFor<P, Q>
  /** Handlers of other methods. Data that one returns is rendered on top of the data of `load`. */
  methods?: Methods & MethodsFor<P, Q>
}

/** What `definePage` gives. */
export interface DefinedPage<Loaded, Actions, Methods> {
  /** Only a type, for `pagewright check`. */
  readonly '~template': TemplateData<Loaded, Actions, Methods>
}

/** A registered symbol, because a code-behind may have loaded another copy of this package. */
export const DEFINED = Symbol.for('pagewright.page')

/**
 * The code-behind of a page, with its `params` and `query` checked and typed.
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
