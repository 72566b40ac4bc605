import type { Infer, MaybePromise, StandardSchema } from '@pagewright/core'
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

/** The result of `keep()`. Return it or throw it. */
export class Kept<Data = undefined> {
  readonly keptData: Data

  constructor(data: Data) {
    this.keptData = data
  }
}

/** What every action's context has, and a context that a unit test builds may leave out. */
export interface ActionTools<Data = unknown> extends ContextTools {
  /** With `record`, the members of `data` that this visitor has changed. For a new record, and without one, all of `data`. */
  changes: Partial<Data>
  /** The key of the copy that was posted, as `form.for()` was given it. It is `''` for a form that is no copy. */
  key: string
  /** Shows the page again, with what was typed, no errors, and this data: for "Are you sure?" and previews. */
  keep<Shown extends object | undefined = undefined>(data?: Shown): Kept<Shown>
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

export interface ActionOptions<Params = Record<string, unknown>, Query = unknown> {
  /** The name of the `fragment()` to send to htmx instead of the whole page, on both success and failure. */
  fragment?: string
  /**
   * Gives what the form edits, as it is stored now, or `null` for something new. The form shows it, and a post is merged
   * with it, so that nobody's change is silently undone.
   */
  record?(
    context: PageContext<Params, Query> & ContextTools & Pick<ActionTools, 'key'>,
  ): MaybePromise<object | null | undefined>
  /** With the drafts plugin, `false` lets the action run again when the same form is sent again. */
  once?: boolean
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
  context: Omit<ActionContext<unknown, Params, Query>, keyof ContextTools> & Partial<ActionTools>,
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
  handler: (context: ActionContext<Infer<S>, Params, Query> & ActionTools<Infer<S>>) => Result,
  options?: ActionOptions<Params, Query>,
): DefinedAction<Params, Query, Result>
export function action<Params, Query, Result>(
  handler: (context: ActionContext<unknown, Params, Query> & ActionTools) => Result,
  options?: Omit<ActionOptions, 'record'>,
): DefinedAction<Params, Query, Result>
export function action(...args: unknown[]): unknown {
  // Some libraries' schemas are functions too, so only the second argument can tell the two overloads apart.
  const [schema, handler, options] = typeof args[1] === 'function' ? args : [undefined, ...args]
  const parts = { ...(options as ActionOptions), schema, handler, hasSchema: typeof args[1] === 'function' }
  return Object.assign((context: ActionContext) => (handler as Action)(context), { [MADE]: { action: parts } })
}
