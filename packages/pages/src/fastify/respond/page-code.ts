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
import { suppressRejections } from '../middleware/rejections.ts'
import type { MiddlewareContext } from '../middleware/run.ts'
import { getOriginalUrl, negotiate } from '../reply/client.ts'
import { isPartialRequest } from '../reply/htmx.ts'
import { markPageStatus } from '../reply/http-error.ts'
import { isGenerator } from '../reply/send.ts'
import { createForms, type Submission, submit } from './submit.ts'

/** The maximum number of validation issues listed in the error message for an invalid query string. */
const MAX_QUOTED_ISSUES = 20

/** The state of one request to a page. */
export interface PageRequest extends MiddlewareContext {
  readonly page: Page
  /** Whether the request got through all the middleware. */
  passedMiddleware: boolean
  /** Set when only a fragment of the template is to be sent. */
  fragment?: string | undefined
}

/** Runs a page's code. Returns the data for its template, the body of an endpoint, or a `Response`. */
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

/** Runs the page's `load`. `base` holds default data, which the result of `load` overrides. */
export function load(current: PageRequest, context: PageContext, base?: object): MaybePromise<unknown> {
  const { page } = current
  return andThen(page.load && catchResponse(() => page.load?.(context)), (result) => {
    if (page.template === undefined) return result ?? createEmptyResponse(current)
    if (current.hasResponded() || isResponse(result)) return result
    const data = checkData(page, result)
    const defaults = base ?? (page.actions && createForms(page.actions))
    // Middleware gets a copy, because the page may return the same object for every request.
    return data && !defaults && page.middleware.length === 0 ? data : { ...defaults, ...data }
  })
}

/**
 * Merges a handler's result over the data from `load`, which a template needs for every method. An endpoint has no
 * template, so its handler's result is the response.
 */
function withLoad(current: PageRequest, context: PageContext, result: unknown, base?: object): MaybePromise<unknown> {
  if (current.hasResponded() || isResponse(result)) return result
  if (current.page.template === undefined) return result ?? createEmptyResponse(current)
  const own = checkData(current.page, result)
  suppressRejections(own)
  return andThen(load(current, context, base), (loaded) =>
    current.hasResponded() || isResponse(loaded) || own === undefined ? loaded : { ...(loaded as object), ...own },
  )
}

function afterAction(current: PageRequest, context: PageContext, submission: Submission): unknown {
  const { page, request, reply } = current
  const { action, attempt, result } = submission
  if (current.hasResponded()) return undefined
  current.fragment = action.fragment !== undefined && isPartialRequest(reply) ? action.fragment : undefined

  if (attempt !== undefined) {
    const body = {
      statusCode: 422,
      error: 'Unprocessable Entity',
      message: 'The form is not valid.',
      issues: attempt.issues,
    }
    if (page.template === undefined || negotiate(reply) === 'json') return json(body, 422)
    markPageStatus(reply.code(422))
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

function createEmptyResponse({ reply }: PageRequest): Response {
  return new Response(null, { status: reply.statusCode === 200 ? 204 : reply.statusCode })
}

async function parseQuery(schema: StandardSchema, request: FastifyRequest): Promise<unknown> {
  // Copy the query, because Fastify's has a custom prototype and some schemas reject it as not being a plain object.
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
