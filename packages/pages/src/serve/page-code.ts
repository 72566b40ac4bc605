import type { FastifyRequest } from 'fastify'
import { callSchema } from '../call-schema.ts'
import type { PageContext } from '../define-page.ts'
import { kindOf, NotFoundError, QueryError, ResultError } from '../errors.ts'
import { andThen, type Eventually } from '../eventually.ts'
import type { Translate } from '../forms/issues.ts'
import { formsOf, type Submission, submit } from '../forms/submit.ts'
import { applySchemas, hasSchema, type Params } from '../match/params.ts'
import type { Passage } from '../middleware/run.ts'
import { fileOf, type Page } from '../page.ts'
import { watchPromises } from '../promises.ts'
import { isResponse, json, redirect, resultOf } from '../responses.ts'
import { describeIssue, type Schema } from '../schema.ts'
import { negotiate, ownUrlOf } from './client.ts'
import { isForPartOfPage } from './htmx.ts'
import { markOwnStatus } from './http-error.ts'
import { isGenerator } from './send.ts'

/** How many issues of a query string are spelled out in the message of its error. */
const MAX_QUOTED_ISSUES = 20

/** One request to one page. */
export interface Visit extends Passage {
  readonly page: Page
  /** Whether the request got through all the middleware. */
  hasArrived: boolean
  /** Set when only a fragment of the template is to be sent. */
  fragment?: string | undefined
}

/** Runs the code of a page. The result is the data of its template, the body of an endpoint, or a `Response`. */
export function runPage(visit: Visit, translate: Translate | undefined): Eventually<unknown> {
  const { page, request, reply } = visit
  const context = { request, reply, params: request.params as Params, query: request.query }
  if (page.query === undefined && !page.params.some(hasSchema)) return dispatch(visit, context, translate)
  return applyPageSchemas(page, context).then(() => dispatch(visit, context, translate))
}

async function applyPageSchemas(page: Page, context: PageContext): Promise<void> {
  if (!(await applySchemas(page, context.params))) throw new NotFoundError('Not Found')
  if (page.query) context.query = await parseQuery(page.query, context.request)
}

function dispatch(visit: Visit, context: PageContext, translate: Translate | undefined): Eventually<unknown> {
  const { actions, methods } = visit.page
  const { method } = visit.request
  if (actions && method === 'POST') {
    return submit(actions, context, translate).then((submission) => afterAction(visit, context, submission))
  }
  const handler = methods.get(method)
  if (handler === undefined) return load(visit, context)
  const result = resultOf(() => handler(context))
  return andThen(result, (settled) => withLoad(visit, context, settled))
}

/** Runs `load`. `base` is data that it may replace. */
export function load(visit: Visit, context: PageContext, base?: object): Eventually<unknown> {
  const { page } = visit
  return andThen(page.load && resultOf(() => page.load?.(context)), (result) => {
    if (page.template === undefined) return result ?? nothing(visit)
    if (visit.hasAnswered() || isResponse(result)) return result
    const data = checkData(page, result)
    const defaults = base ?? (page.actions && formsOf(page.actions))
    // Middleware gets a copy, so that it cannot change an object that the page gives to every request.
    return data && !defaults && page.middleware.length === 0 ? data : { ...defaults, ...data }
  })
}

/** A template needs the data of `load` whatever the method. An endpoint answers with one result. */
function withLoad(visit: Visit, context: PageContext, result: unknown, base?: object): Eventually<unknown> {
  if (visit.hasAnswered() || isResponse(result)) return result
  if (visit.page.template === undefined) return result ?? nothing(visit)
  const own = checkData(visit.page, result)
  // It waits while `load` runs.
  watchPromises(own)
  return andThen(load(visit, context, base), (loaded) =>
    visit.hasAnswered() || isResponse(loaded) || own === undefined ? loaded : { ...(loaded as object), ...own },
  )
}

function afterAction(visit: Visit, context: PageContext, submission: Submission): unknown {
  const { page, request, reply } = visit
  const { action, attempt, result } = submission
  if (visit.hasAnswered()) return undefined
  visit.fragment = action.fragment !== undefined && isForPartOfPage(reply) ? action.fragment : undefined

  if (attempt !== undefined) {
    const body = {
      statusCode: 422,
      error: 'Unprocessable Entity',
      message: 'The form is not valid.',
      issues: attempt.issues,
    }
    if (page.template === undefined || negotiate(reply) === 'json') return json(body, 422)
    markOwnStatus(reply.code(422))
  } else if (result === undefined && visit.fragment === undefined && page.methods.has('GET')) {
    return redirect(ownUrlOf(request))
  }
  return withLoad(visit, context, result, page.actions && formsOf(page.actions, submission))
}

function checkData(page: Page, result: unknown): object | undefined {
  if (result === undefined || result === null) return undefined
  if (typeof result === 'object' && !Array.isArray(result) && !isGenerator(result)) return result
  const advice = 'Return an object with the data of the template, a Response, or nothing.'
  throw new ResultError(fileOf(page), isGenerator(result) ? 'a generator' : kindOf(result), advice)
}

function nothing({ reply }: Visit): Response {
  return new Response(null, { status: reply.statusCode === 200 ? 204 : reply.statusCode })
}

async function parseQuery(schema: Schema, request: FastifyRequest): Promise<unknown> {
  // Fastify's query object has a prototype of its own, which some schemas do not take for an object.
  const result = await callSchema(schema, { ...(request.query as object) })
  if (result.issues === undefined) return result.value
  throw Object.assign(new QueryError(result.issues.slice(0, MAX_QUOTED_ISSUES).map(describeIssue).join('; ')), {
    issues: result.issues,
  })
}
