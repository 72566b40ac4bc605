import {
  andThen,
  callSchema,
  getIssuePath,
  isResponse,
  type MaybePromise,
  type SchemaIssue,
  type StandardSchema,
} from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { describeValue, NotFoundError, QueryError, ResultError } from '../../errors.ts'
import type { Translate } from '../../forms/issues.ts'
import { applySchemas, hasSchema, type Params } from '../../match/params.ts'
import type { PageContext } from '../../page/define-page.ts'
import { getMainFile, type Page } from '../../page/page.ts'
import { catchResponse, json, redirect } from '../../page/responses.ts'
import type { MiddlewareContext } from '../middleware/run.ts'
import { getOriginalUrl, negotiate } from '../reply/client.ts'
import { isForPartOfPage } from '../reply/htmx.ts'
import { markOwnStatus } from '../reply/http-error.ts'
import { isGenerator } from '../reply/send.ts'
import { holdRejections } from './rejections.ts'
import { createForms, type Submission, submit } from './submit.ts'

/** How many issues of a query string are spelled out in the message of its error. */
const MAX_QUOTED_ISSUES = 20

/** One request to one page. */
export interface PageRequest extends MiddlewareContext {
  readonly page: Page
  /** Whether the request got through all the middleware. */
  passedMiddleware: boolean
  /** Set when only a fragment of the template is to be sent. */
  fragment?: string | undefined
}

/** Runs the code of a page. The result is the data of its template, the body of an endpoint, or a `Response`. */
export function runPage(current: PageRequest, translate: Translate | undefined): MaybePromise<unknown> {
  const { page, request, reply } = current
  const context = { request, reply, params: request.params as Params, query: request.query }
  if (page.query === undefined && !page.params.some(hasSchema)) return dispatch(current, context, translate)
  return applyPageSchemas(page, context).then(() => dispatch(current, context, translate))
}

async function applyPageSchemas(page: Page, context: PageContext): Promise<void> {
  if (!(await applySchemas(page, context.params))) throw new NotFoundError('Not Found')
  if (page.query) context.query = await parseQuery(page.query, context.request)
}

function dispatch(current: PageRequest, context: PageContext, translate: Translate | undefined): MaybePromise<unknown> {
  const { actions, methods } = current.page
  const { method } = current.request
  if (actions && method === 'POST') {
    return submit(actions, context, translate).then((submission) => afterAction(current, context, submission))
  }
  const handler = methods.get(method)
  if (handler === undefined) return load(current, context)
  const result = catchResponse(() => handler(context))
  return andThen(result, (settled) => withLoad(current, context, settled))
}

/** Runs `load`. `base` is data that it may replace. */
export function load(current: PageRequest, context: PageContext, base?: object): MaybePromise<unknown> {
  const { page } = current
  return andThen(page.load && catchResponse(() => page.load?.(context)), (result) => {
    if (page.template === undefined) return result ?? nothing(current)
    if (current.hasAnswered() || isResponse(result)) return result
    const data = checkData(page, result)
    const defaults = base ?? (page.actions && createForms(page.actions))
    // Middleware gets a copy, so that it cannot change an object that the page gives to every request.
    return data && !defaults && page.middleware.length === 0 ? data : { ...defaults, ...data }
  })
}

/** A template needs the data of `load` whatever the method. An endpoint answers with one result. */
function withLoad(current: PageRequest, context: PageContext, result: unknown, base?: object): MaybePromise<unknown> {
  if (current.hasAnswered() || isResponse(result)) return result
  if (current.page.template === undefined) return result ?? nothing(current)
  const own = checkData(current.page, result)
  holdRejections(own)
  return andThen(load(current, context, base), (loaded) =>
    current.hasAnswered() || isResponse(loaded) || own === undefined ? loaded : { ...(loaded as object), ...own },
  )
}

function afterAction(current: PageRequest, context: PageContext, submission: Submission): unknown {
  const { page, request, reply } = current
  const { action, attempt, result } = submission
  if (current.hasAnswered()) return undefined
  current.fragment = action.fragment !== undefined && isForPartOfPage(reply) ? action.fragment : undefined

  if (attempt !== undefined) {
    const body = {
      statusCode: 422,
      error: 'Unprocessable Entity',
      message: 'The form is not valid.',
      issues: attempt.issues,
    }
    if (page.template === undefined || negotiate(reply) === 'json') return json(body, 422)
    markOwnStatus(reply.code(422))
  } else if (result === undefined && current.fragment === undefined && page.methods.has('GET')) {
    return redirect(getOriginalUrl(request))
  }
  return withLoad(current, context, result, page.actions && createForms(page.actions, submission))
}

function checkData(page: Page, result: unknown): object | undefined {
  if (result === undefined || result === null) return undefined
  if (typeof result === 'object' && !Array.isArray(result) && !isGenerator(result)) return result
  const advice = 'Return an object with the data of the template, a Response, or nothing.'
  throw new ResultError(getMainFile(page), isGenerator(result) ? 'a generator' : describeValue(result), advice)
}

function nothing({ reply }: PageRequest): Response {
  return new Response(null, { status: reply.statusCode === 200 ? 204 : reply.statusCode })
}

async function parseQuery(schema: StandardSchema, request: FastifyRequest): Promise<unknown> {
  // Fastify's query object has a prototype of its own, which some schemas do not take for an object.
  const result = await callSchema(schema, { ...(request.query as object) })
  if (result.issues === undefined) return result.value
  throw Object.assign(new QueryError(result.issues.slice(0, MAX_QUOTED_ISSUES).map(describeIssue).join('; ')), {
    issues: result.issues,
  })
}

function describeIssue(issue: SchemaIssue): string {
  const field = getIssuePath(issue).join('.')
  return field ? `${field}: ${issue.message}` : issue.message
}
