import type { FastifyReply, FastifyRequest } from 'fastify'
import type { PageContext } from '../define-page.ts'
import { kindOf, NotFoundError, QueryError, ResultError } from '../errors.ts'
import { applySchemas, type Params } from '../match/params.ts'
import { fileOf, type Handler, type Page } from '../page.ts'
import { isResponse } from '../responses.ts'
import { describeIssue, type Schema } from '../schema.ts'
import type { Renderer, RenderPage } from './renderer.ts'
import { sendNothing, sendResponse, watchForAnswer } from './send.ts'

/** Runs the code of a page and renders its template. What it resolves to is for Fastify to send. */
export class Responder {
  readonly #renders = new Map<Page, RenderPage>()

  constructor(pages: Iterable<Page | undefined>, renderer: Renderer) {
    for (const page of pages) if (page?.template) this.#renders.set(page, renderer.prepare(page, page.template))
  }

  async respond(page: Page, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const params = request.params as Params
    const hasParams = page.captures.length + page.leftovers.length > 0
    if (hasParams && !(await applySchemas(page, params))) throw new NotFoundError('Not Found')
    const query = page.query ? await parseQuery(page.query, request.query) : request.query
    return this.answer(page, { request, reply, params, query }, page.methods.get(request.method))
  }

  /** `extra` is data that the code of the page may replace. */
  async answer(page: Page, context: PageContext, handler?: Handler, extra?: object): Promise<unknown> {
    const { reply } = context
    const render = this.#renders.get(page)
    // An endpoint answers with one result. A template needs the data of `load` whatever the method.
    const steps = render ? [handler, page.load] : [handler ?? page.load]
    let data: object | undefined

    for (const step of steps) {
      if (step === undefined) continue
      const hasAnswered = watchForAnswer(reply)
      const result = await resultOf(step, context)
      if (hasAnswered()) return reply
      if (isResponse(result)) return sendResponse(reply, result)
      if (render === undefined) return result === undefined ? sendNothing(reply) : result
      if (result === undefined || result === null) continue
      if (typeof result !== 'object' || Array.isArray(result)) throw new ResultError(fileOf(page), kindOf(result))
      data = data ? { ...result, ...data } : result
    }
    return render?.(reply, extra ? { ...extra, ...data } : data)
  }
}

async function resultOf(step: Handler, context: PageContext): Promise<unknown> {
  try {
    return await step(context)
  } catch (thrown) {
    if (isResponse(thrown)) return thrown
    throw thrown
  }
}

async function parseQuery(schema: Schema, query: unknown): Promise<unknown> {
  // Fastify's query object has a prototype of its own, which some schemas do not take for an object.
  const result = await schema['~standard'].validate({ ...(query as object) })
  if (result.issues === undefined) return result.value
  throw Object.assign(new QueryError(result.issues.map(describeIssue).join('; ')), { issues: result.issues })
}
