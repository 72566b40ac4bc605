import { andThen, findRequestDrafts, getNotes, isResponse, type MaybePromise } from '@pagewright/core'
import type { SchemaForm } from '@pagewright/forms/internal'
import { describeValue, NotFoundError, ResultError } from '../errors.ts'
import { findClient } from '../fragments/client.ts'
import { createCheckResponse, createIssuesResponse } from '../input/check-response.ts'
import { Context } from '../input/context.ts'
import { createForms, type FormSettings, type Forms, loadRecords } from '../input/forms.ts'
import { parseQuery } from '../input/query.ts'
import { findAction, type Outcome, submit } from '../input/submit.ts'
import type { Translate } from '../input/translate.ts'
import { applySchemas, hasSchema, type Params } from '../match/params.ts'
import type { MiddlewareContext } from '../middleware/run.ts'
import { getMainFile, type Page } from '../page/page.ts'
import type { PageContext } from '../page/page-context.ts'
import { catchResponse, redirect } from '../page/responses.ts'
import { getOriginalUrl, negotiate } from '../send/client.ts'
import { isPartialRequest } from '../send/htmx.ts'
import { markPageStatus } from '../send/http-error.ts'
import { suppressAfterAbort, suppressRejections } from '../send/rejections.ts'
import { isGenerator } from '../send/send.ts'
import { runStep } from '../timing/steps.ts'

/** The state of one request to a page. */
export interface PageRequest extends MiddlewareContext {
  readonly page: Page
  readonly settings: FormSettings
  /** Whether the request got through all the middleware. */
  passedMiddleware: boolean
  /** Set for an error page. It shows the next one that is outside this layout, if there is one. */
  readonly showOutside: ((layout: string) => Promise<unknown> | undefined) | undefined
  /** Set when only a fragment of the template is to be sent. */
  fragment?: string | undefined
  /** The form that was posted, if it failed. */
  failedForm?: SchemaForm | undefined
  /** The forms of the page, if it has actions. */
  forms?: Forms | undefined
}

/** Runs a page's code. Returns the data for its template, the body of an endpoint, or a `Response`. */
export function runPage(current: PageRequest, onContext?: (context: PageContext) => void): MaybePromise<unknown> {
  const { page, request, reply, settings } = current
  const context = new Context(reply, request.params as Params)
  if (!hasSchemas(page)) return dispatch(current, context, onContext)
  return applyPageSchemas(page, context, settings.translate).then(() => dispatch(current, context, onContext))
}

export function hasSchemas({ query, params }: Page): boolean {
  return query !== undefined || params.some(hasSchema)
}

export async function applyPageSchemas(
  page: Page,
  context: PageContext,
  translate: Translate | undefined,
): Promise<void> {
  if (!(await applySchemas(page, context.params))) throw new NotFoundError('Not Found')
  if (page.query) context.query = await parseQuery(page.query, context.request, translate)
}

function dispatch(
  current: PageRequest,
  context: PageContext,
  onContext?: (context: PageContext) => void,
): MaybePromise<unknown> {
  onContext?.(context)
  const { actions, methods } = current.page
  const { method } = current.request
  if (current.page.fragment !== undefined && findClient(current.request)) {
    current.fragment = current.page.fragment
    getNotes(current.request.raw).redirectMovesWindow = true
  }
  if (actions && method === 'POST') {
    const name = (current.steps && findAction(actions, current.request.body)?.name) ?? 'default'
    return runStep(current, 'action', name, () => submit(actions, context, current)).then((outcome) =>
      afterAction(current, context, outcome),
    )
  }
  const handler = methods.get(method)
  if (handler === undefined) return load(current, context)
  const result = runStep(current, 'action', method, () => catchResponse(() => handler(context)))
  return andThen(result, (settled) => withLoad(current, context, settled))
}

/** Runs the page's `load`. `base` holds default data, which the result of `load` overrides. */
export function load(current: PageRequest, context: PageContext, base?: object): MaybePromise<unknown> {
  const { page } = current
  const loaded = page.load && runStep(current, 'load', page.name, () => catchResponse(() => page.load?.(context)))
  return andThen(loaded, (result) => {
    suppressAfterAbort(result, current.reply)
    if (page.template === undefined) return result ?? createEmptyResponse(current)
    if (current.hasResponded() || isResponse(result)) return result
    const data = checkData(page, result)
    if (page.actions && !base) return withForms(current, context, data)
    // Middleware gets a copy, because the page may return the same object for every request.
    return data && !base && page.middleware.length === 0 ? data : merge(base, data)
  })
}

function withForms(current: PageRequest, context: PageContext, data: object | undefined): MaybePromise<unknown> {
  const forms = current.forms ?? createForms(current, context)
  current.forms = forms
  const loading = loadRecords(current, context, forms)
  if (loading === undefined) return merge(forms, data)
  suppressRejections(data)
  return catchResponse(() => andThen(loading, () => merge(forms, data)))
}

/**
 * Merges a handler's result over the data from `load`, which a template needs for every method. An endpoint has no
 * template, so its handler's result is the response.
 */
function withLoad(current: PageRequest, context: PageContext, result: unknown): MaybePromise<unknown> {
  suppressAfterAbort(result, current.reply)
  if (current.hasResponded() || isResponse(result)) return result
  if (current.page.template === undefined) return result ?? createEmptyResponse(current)
  const own = checkData(current.page, result)
  suppressRejections(own)
  return andThen(load(current, context), (loaded) =>
    current.hasResponded() || isResponse(loaded) || own === undefined ? loaded : merge(loaded as object, own),
  )
}

function afterAction(current: PageRequest, context: PageContext, outcome: Outcome): unknown {
  const { page, request, reply } = current
  const { action, original, form, kind, result } = outcome
  if (current.hasResponded()) return undefined
  if (kind === 'checked') return createCheckResponse(form, request)
  const sendsOwnFragment = action.fragment !== undefined && (current.fragment !== undefined || isPartialRequest(reply))
  if (sendsOwnFragment) current.fragment = action.fragment

  if (kind === 'failed') {
    // An action that limits its own rate still has to show the form.
    const status = reply.statusCode === 429 ? 429 : 422
    if (page.template === undefined || negotiate(reply) === 'json') return createIssuesResponse(form.issues, status)
    markPageStatus(reply.code(status))
    current.failedForm = form
  } else if (kind === 'done' && result === undefined && !sendsOwnFragment && page.methods.has('GET')) {
    return redirect(getOriginalUrl(request))
  }
  // After a success the form starts anew, from the record as it is now.
  if (kind !== 'done') current.forms = createForms(current, context, original)
  if (page.template !== undefined && !isResponse(result)) findRequestDrafts(request)?.post?.reportRender()
  return withLoad(current, context, result)
}

/** Without `__proto__`, V8 clones the first object and then makes a new hidden class for the result, every time. */
export function merge(under: object | undefined, over: object | undefined): object {
  return { __proto__: Object.prototype, ...under, ...over }
}

export function checkData(page: Page, result: unknown): object | undefined {
  if (result === undefined || result === null) return undefined
  if (typeof result === 'object' && !Array.isArray(result) && !isGenerator(result)) return result
  const advice = 'Return an object with the data of the template, a Response, or nothing.'
  throw new ResultError(
    getMainFile(page),
    isGenerator(result) ? 'a generator' : describeValue(result),
    `${advice} See docs/reference/pages.md#results.`,
  )
}

function createEmptyResponse({ reply }: PageRequest): Response {
  return new Response(null, { status: reply.statusCode === 200 ? 204 : reply.statusCode })
}
