import { isError, isResponse } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { describeValue, GuardError, MiddlewareError, ResultError } from '../errors.ts'
import type { Params } from '../match/params.ts'
import { findValues, keepValues } from '../middleware/guard-values.ts'
import type { Next } from '../page/middleware.ts'
import type { ContextTools, PageContext } from '../page/page-context.ts'
import { suppressRejections } from '../send/rejections.ts'
import { isGenerator, trackSend } from '../send/send.ts'
import { Context } from './context.ts'

const HOW_TO_REFUSE = 'To turn the visitor away, return redirect() or json(), or call forbidden() or notFound().'
const HOW_TO_PASS =
  'Put the guard in a _middleware file above the page, or earlier in its middleware or pipe(). If it is there, its file has been loaded twice, by two loaders.'

/** Middleware that has values for the requests that it lets through. */
export interface Guard<in out Values> {
  // Without `in out` and the last parameter, TypeScript would merge the type of a guard into that of its neighbour in a list.
  (request: FastifyRequest, reply: FastifyReply, next: Next, _?: never): Promise<unknown>
  /** The values for this request. It throws if the request has not passed this guard. */
  get(request: FastifyRequest): Values
}

/** No schema has run yet, and each page below the guard may declare a param as text or as a number. */
// biome-ignore lint/suspicious/noExplicitAny: see above
type GuardContext = PageContext<any, Record<string, string | string[] | undefined>> & ContextTools

// biome-ignore lint/suspicious/noConfusingVoidType: it is the return type of a function without a return statement
type Nothing = void | undefined
type Answer = (object & { then?: never }) | FastifyReply | Nothing
type Settled<Result> = Awaited<Exclude<Result, FastifyReply>>
type Found<Result> = Exclude<Result, Response | FastifyReply | Nothing>
type GuardValues<Result> = [Found<Result>] extends [never]
  ? Record<never, never>
  : [Extract<Result, Nothing>] extends [never]
    ? Found<Result>
    : Partial<Found<Result>>

/**
 * Creates middleware from a function that returns values, nothing, or a `Response` that turns the visitor away. Templates
 * below the guard see the values, and code reads them with `get(request)`.
 *
 * @example
 * export default guard(async ({ request, params }) => ({ org: (await findOrg(request, params.org)) ?? forbidden() }))
 */
export function guard<Result extends Answer | PromiseLike<Answer>>(
  check: (context: GuardContext) => Result,
): Guard<GuardValues<Settled<Result>>> {
  if (typeof check !== 'function')
    throw new MiddlewareError('of guard()', `is ${describeValue(check)}. Give a function.`)
  const label = check.name ? `The guard "${check.name}"` : 'A guard'

  async function run(request: FastifyRequest, reply: FastifyReply, next: Next): Promise<unknown> {
    // The callback of a Fastify hook takes an error. Fastify would ignore a hook's redirect, and let the visitor in.
    if (typeof next !== 'function' || next.length > 0)
      throw new MiddlewareError('of guard()', 'is used as a handler or a hook. Write pipe(theGuard, handler).')
    const hasResponded = trackSend(reply)
    const statusBefore = reply.statusCode
    const result: unknown = await check(new Context(reply, request.params as Params) as GuardContext)
    if (isResponse(result)) return result
    if (isError(result)) throw result
    if (hasResponded()) return undefined
    const values = checkValues(suppressRejections(result), label)
    // Other middleware can refuse with a status and a body. Taken as values, that body would let the visitor in.
    if (reply.statusCode !== statusBefore && reply.statusCode >= 300) {
      const status = reply.statusCode
      reply.code(statusBefore)
      throw new ResultError(label, `no Response, but set the status ${status}`, HOW_TO_REFUSE)
    }
    keepValues(request, run, values)
    return next()
  }

  function get(request: FastifyRequest): never {
    if (request?.raw === undefined) throw new GuardError(`get() takes the request, not ${describeValue(request)}.`)
    const values = findValues(request, run)
    if (values !== undefined) return values as never
    const route = `${request.method} ${request.routeOptions.url ?? request.url.replace(/\?.*/s, '')}`
    const which = check.name ? `the guard "${check.name}"` : 'this guard'
    throw new GuardError(
      `${route} has not passed ${which}, so get() has no values. ${HOW_TO_PASS} See docs/reference/middleware.md#guard.`,
    )
  }

  return Object.assign(Object.defineProperty(run, 'name', { value: check.name }), { get })
}

/** `false` and `null` may be meant as a refusal, so they must not let the request through. */
function checkValues(result: unknown, label: string): object {
  if (result === undefined) return {}
  if (typeof result === 'object' && result !== null && !Array.isArray(result) && !isGenerator(result)) return result
  throw new ResultError(
    label,
    describeValue(result),
    `Return an object of values, or nothing. ${HOW_TO_REFUSE} See docs/reference/middleware.md#guard.`,
  )
}
