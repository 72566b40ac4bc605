import type { Infer, StandardSchema } from '@pagewright/core'
import type { FormIssue } from '@pagewright/forms/internal'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { MADE } from './marks.ts'
import type { ContextTools, PageContext } from './page-context.ts'

/** The result of `fail()`. Return it or throw it. */
export class Failure {
  readonly issues: readonly FormIssue[]

  constructor(issues: readonly FormIssue[]) {
    this.issues = issues
  }
}

export interface ActionContext<Data = unknown, Params = Record<string, unknown>, Query = unknown>
  extends PageContext<Params, Query> {
  /** The output of the schema. Without a schema, the submitted fields unchanged. */
  data: Data
  /**
   * Shows the form again, with messages by field name. A single string, or the name `''`, applies to the whole form.
   */
  fail(errors: string | Record<string, string | readonly string[] | undefined>): Failure
}

export interface ActionOptions {
  /** The name of the `fragment()` to send to htmx instead of the whole page, on both success and failure. */
  fragment?: string
}

/**
 * The handler of a form post. It is a function type so that TypeScript infers the surrounding page's `params` and
 * `query` first.
 */
export type Action<Params = Record<string, unknown>, Query = unknown, Result = unknown> = (
  context: ActionContext<unknown, Params, Query>,
) => Result

/** What `action()` returns. A unit test may also pass `undefined` for what it leaves out. */
type DefinedAction<Params, Query, Result> = (
  context: Omit<ActionContext<unknown, Params, Query>, keyof ContextTools> & Partial<ContextTools>,
) => Result

export interface ActionParts extends ActionOptions {
  readonly schema: unknown
  readonly hasSchema: boolean
  readonly handler: Action
}

/**
 * Defines an action of a page. With a schema, the handler only runs for valid input. If the schema needs a service,
 * pass a function that takes the app and returns the schema. It is called once, when the app is ready. If it also
 * takes the request, it is called for each one.
 *
 * @example
 * actions: { default: action(signup, async ({ data }) => { await createUser(data); return redirect('/welcome') }) }
 */
export function action<S extends StandardSchema, Params, Query, Result>(
  schema:
    | S
    | ((app: FastifyInstance, request: FastifyRequest<{ Params: NoInfer<Params> & Record<string, unknown> }>) => S),
  handler: (context: ActionContext<Infer<S>, Params, Query> & ContextTools) => Result,
  options?: ActionOptions,
): DefinedAction<Params, Query, Result>
export function action<Params, Query, Result>(
  handler: (context: ActionContext<unknown, Params, Query> & ContextTools) => Result,
  options?: ActionOptions,
): DefinedAction<Params, Query, Result>
export function action(...args: unknown[]): unknown {
  // Some libraries' schemas are functions too, so only the second argument can tell the two overloads apart.
  const [schema, handler, options] = typeof args[1] === 'function' ? args : [undefined, ...args]
  const parts = { ...(options as ActionOptions), schema, handler, hasSchema: typeof args[1] === 'function' }
  return Object.assign((context: ActionContext) => (handler as Action)(context), { [MADE]: { action: parts } })
}
