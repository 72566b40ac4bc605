import type { Infer, StandardSchema } from '@pagewright/core'
import type { FastifyInstance } from 'fastify'
import type { FormIssue } from '../forms/issues.ts'
import type { PageContext } from './define-page.ts'

/** What `fail()` gives. Return it or throw it. */
export class Failure {
  readonly issues: readonly FormIssue[]

  constructor(issues: readonly FormIssue[]) {
    this.issues = issues
  }
}

export interface ActionContext<Data = unknown, Params = Record<string, unknown>, Query = unknown>
  extends PageContext<Params, Query> {
  /** The output of the schema. Without a schema, the fields as they came. */
  data: Data
  /** Shows the form again, with messages by field name. A lone string, or the name `''`, is about the whole form. */
  fail(errors: string | Record<string, string | readonly string[] | undefined>): Failure
}

export interface ActionOptions {
  /** The `fragment()` of the page that htmx gets, after success and failure alike. */
  fragment?: string
}

/**
 * What a form posts to. It is a function type because TypeScript then infers the `params` and `query`
 * of the page around it first.
 */
export type Action<Params = Record<string, unknown>, Query = unknown, Result = unknown> = (
  context: ActionContext<unknown, Params, Query>,
) => Result

/** A registered symbol, because a code-behind may have loaded another copy of this package. */
export const ACTION = Symbol.for('pagewright.action')

export interface ActionParts extends ActionOptions {
  readonly schema: unknown
  readonly hasSchema: boolean
  readonly handler: Action
}

/**
 * An action of a page. With a schema, the handler runs only for valid input. A schema that needs a service
 * may be a function of the app, which is called once, when the app is ready.
 *
 * @example
 * actions: { default: action(signup, async ({ data }) => { await createUser(data); return redirect('/welcome') }) }
 */
export function action<S extends StandardSchema, Params, Query, Result>(
  schema: S | ((app: FastifyInstance) => S),
  handler: (context: ActionContext<Infer<S>, Params, Query>) => Result,
  options?: ActionOptions,
): Action<Params, Query, Result>
export function action<Params, Query, Result>(
  handler: Action<Params, Query, Result>,
  options?: ActionOptions,
): Action<Params, Query, Result>
export function action(...args: unknown[]): Action {
  // Some libraries' schemas are functions too, so it is the second argument that tells the two forms apart.
  const [schema, handler, options] = typeof args[1] === 'function' ? args : [undefined, ...args]
  const parts = { ...(options as ActionOptions), schema, handler, hasSchema: typeof args[1] === 'function' }
  return Object.assign((context: ActionContext) => (handler as Action)(context), { [ACTION]: parts })
}
