import { andThen, isCausedByAbort, isResponse, type MaybePromise } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { NotFoundError } from '../errors.ts'
import { Context } from '../input/context.ts'
import { type Params, readParams } from '../match/params.ts'
import type { Page } from '../page/page.ts'
import { catchResponse } from '../page/responses.ts'
import { toHttpError } from '../send/http-error.ts'
import { suppressAfterAbort, suppressRejections } from '../send/rejections.ts'
import type { Site } from '../site/site.ts'
import { runStep } from '../timing/steps.ts'
import { applyPageSchemas, checkData, hasSchemas, merge, type PageRequest } from './page-code.ts'

/** What came of the code of one layout. */
interface Outcome {
  readonly layout: Page
  readonly result?: object | undefined
  readonly failure?: { readonly error: unknown; isReported: boolean }
}

export interface LayoutData {
  readonly data: object | undefined
  /** For an error page: the outermost layout that has failed. `data` is that of the ones around it. */
  readonly failedLayout?: string | undefined
}

/** A layout's code runs once for a request, also if an error page then takes the place of the page. */
const OUTCOMES = Symbol('outcomes of layouts')
type Holder = FastifyRequest['raw'] & { [OUTCOMES]?: Map<Page, MaybePromise<Outcome>> }

/**
 * Runs the code of these layouts side by side, and merges their data. They are listed innermost first. If several fail
 * or return a `Response`, the outermost decides.
 */
export function loadLayouts(layouts: readonly Page[], current: PageRequest): MaybePromise<LayoutData | Response> {
  const raw = current.request.raw as Holder
  raw[OUTCOMES] ??= new Map()
  const known = raw[OUTCOMES]
  const outcomes = layouts.toReversed().map((layout) => {
    if (!known.has(layout))
      known.set(
        layout,
        settle(layout, () => runStep(current, 'layout', layout.name, () => runLayout(layout, current))),
      )
    return known.get(layout) as MaybePromise<Outcome>
  })
  const all = outcomes.some((each) => each instanceof Promise) ? Promise.all(outcomes) : (outcomes as Outcome[])
  return andThen(all, (settled) => combine(settled, current))
}

function runLayout(layout: Page, current: PageRequest): unknown {
  const { site, translate } = current.settings
  const context = new Context(current.reply, readLayoutParams(layout, current.request, site))
  const load = () => catchResponse(() => layout.load?.(context))
  const result = hasSchemas(layout) ? applyPageSchemas(layout, context, translate).then(load) : load()
  return andThen(result, (settled) => {
    suppressAfterAbort(settled, current.reply)
    if (current.hasResponded()) return undefined
    // The data has to wait for the other layouts, and a promise in it may reject meanwhile.
    return isResponse(settled) ? settled : suppressRejections(checkData(layout, settled))
  })
}

/** The `[name]`s of the layout's folder are read from the URL, because an error page has no parameters. */
function readLayoutParams(layout: Page, request: FastifyRequest, { matcher }: Site): Params {
  const start = layout.params.length > 0 ? matcher.matchStart(layout.fullPath, request.url) : undefined
  const own = start ? readParams(layout, start.segments) : {}
  if (own === undefined) throw new NotFoundError('Not Found')
  return { ...(request.params as Params), ...own }
}

function settle(layout: Page, run: () => unknown): MaybePromise<Outcome> {
  const succeed = (result: unknown) => ({ layout, result: result as object | undefined })
  const fail = (error: unknown) => ({ layout, failure: { error, isReported: false } })
  try {
    const result = run()
    return result instanceof Promise ? result.then(succeed, fail) : succeed(result)
  } catch (error) {
    return fail(error)
  }
}

/** A failure is thrown, except around an error page, which has to give an answer all the same. */
function combine(outcomes: readonly Outcome[], { reply, showOutside }: PageRequest): LayoutData | Response {
  const stop = outcomes.find(({ result, failure }) => failure || isResponse(result))
  const thrown = showOutside ? undefined : stop?.failure
  if (thrown) thrown.isReported = true
  for (const outcome of outcomes) logFailure(outcome, reply)
  if (thrown) throw thrown.error
  if (isResponse(stop?.result)) return stop.result

  const passed = stop ? outcomes.slice(0, outcomes.indexOf(stop)) : outcomes
  const data = passed.reduce<object | undefined>(
    (under, { result }) => (under ? merge(under, result) : result),
    undefined,
  )
  return { data, failedLayout: stop?.layout.template }
}

function logFailure({ layout, failure }: Outcome, { log }: FastifyReply): void {
  if (failure === undefined || failure.isReported) return
  failure.isReported = true
  const err = toHttpError(failure.error)
  log[(err.statusCode ?? 500) < 500 || isCausedByAbort(err) ? 'info' : 'error']({ err }, `${layout.code} failed.`)
}
