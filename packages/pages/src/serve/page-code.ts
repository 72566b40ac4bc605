import type { FastifyRequest } from 'fastify'
import type { PageContext } from '../define-page.ts'
import { kindOf, NotFoundError, QueryError, ResultError } from '../errors.ts'
import type { Translate } from '../forms/issues.ts'
import { formsOf, type Submission, submit } from '../forms/submit.ts'
import { applySchemas, type Params } from '../match/params.ts'
import type { Passage } from '../middleware/run.ts'
import { fileOf, type Page } from '../page.ts'
import { isResponse, json, redirect, resultOf } from '../responses.ts'
import { describeIssue, type Schema } from '../schema.ts'
import { isHtmx, ownUrlOf, prefersHtml } from './client.ts'

/** One request to one page. */
export interface Visit extends Passage {
  readonly page: Page
  /** Whether the request got through all the middleware. */
  hasArrived: boolean
  /** Set when only a fragment of the template is to be sent. */
  fragment?: string | undefined
}

/** Runs the code of a page. The result is the data of its template, the body of an endpoint, or a `Response`. */
export async function runPage(visit: Visit, translate: Translate | undefined): Promise<unknown> {
  const { page, request, reply } = visit
  const params = request.params as Params
  const hasParams = page.captures.length + page.leftovers.length > 0
  if (hasParams && !(await applySchemas(page, params))) throw new NotFoundError('Not Found')
  const query = page.query ? await parseQuery(page.query, request) : request.query
  const context = { request, reply, params, query }

  if (page.actions && request.method === 'POST')
    return afterAction(visit, context, await submit(page.actions, context, translate))
  const handler = page.methods.get(request.method)
  if (handler === undefined) return load(visit, context)
  return withLoad(visit, context, await resultOf(() => handler(context)))
}

/** Runs `load`. `base` is data that it may replace. */
export async function load(visit: Visit, context: PageContext, base?: object): Promise<unknown> {
  const { page } = visit
  const result = page.load && (await resultOf(() => page.load?.(context)))
  if (page.template === undefined) return result ?? nothing(visit)
  if (visit.hasAnswered() || isResponse(result)) return result
  // A copy, so that middleware cannot change an object that the page gives to every request.
  return { ...(base ?? (page.actions && formsOf(page.actions))), ...checkData(page, result) }
}

/** A template needs the data of `load` whatever the method. An endpoint answers with one result. */
async function withLoad(visit: Visit, context: PageContext, result: unknown, base?: object): Promise<unknown> {
  if (visit.hasAnswered() || isResponse(result)) return result
  if (visit.page.template === undefined) return result ?? nothing(visit)
  const own = checkData(visit.page, result)
  const loaded = await load(visit, context, base)
  return visit.hasAnswered() || isResponse(loaded) ? loaded : { ...(loaded as object), ...own }
}

function afterAction(visit: Visit, context: PageContext, submission: Submission): unknown {
  const { page, request, reply } = visit
  const { action, attempt, result } = submission
  if (visit.hasAnswered()) return undefined
  visit.fragment = isHtmx(request) ? action.fragment : undefined

  if (attempt !== undefined) {
    const body = {
      statusCode: 422,
      error: 'Unprocessable Entity',
      message: 'The form is not valid.',
      issues: attempt.issues,
    }
    if (page.template === undefined || !prefersHtml(request, page)) return json(body, 422)
    reply.code(422)
  } else if (result === undefined && visit.fragment === undefined && page.methods.has('GET')) {
    return redirect(ownUrlOf(request))
  }
  return withLoad(visit, context, result, page.actions && formsOf(page.actions, submission))
}

function checkData(page: Page, result: unknown): object | undefined {
  if (result === undefined || result === null) return undefined
  if (typeof result !== 'object' || Array.isArray(result)) throw new ResultError(fileOf(page), kindOf(result))
  return result
}

function nothing({ reply }: Visit): Response {
  return new Response(null, { status: reply.statusCode === 200 ? 204 : reply.statusCode })
}

async function parseQuery(schema: Schema, request: FastifyRequest): Promise<unknown> {
  // Fastify's query object has a prototype of its own, which some schemas do not take for an object.
  const result = await schema['~standard'].validate({ ...(request.query as object) })
  if (result.issues === undefined) return result.value
  throw Object.assign(new QueryError(result.issues.map(describeIssue).join('; ')), { issues: result.issues })
}
