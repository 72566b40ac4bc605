import { andThen, isResponse, isThenable, type MaybePromise } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { MethodError } from '../../errors.ts'
import type { Translate } from '../../forms/issues.ts'
import type { Params } from '../../match/params.ts'
import { getMainFile, type Page } from '../../page/page.ts'
import { describePage } from '../../site/page-info.ts'
import type { Site } from '../../site/site.ts'
import { rethrowUnlessAnswered, runLayers } from '../middleware/run.ts'
import { redirectWindow } from '../reply/htmx.ts'
import { markOwnStatus } from '../reply/http-error.ts'
import { sendResult, watchForAnswer } from '../reply/send.ts'
import type { MatchListener } from './events.ts'
import { load, type PageRequest, runPage } from './page-code.ts'
import { holdRejections, logRejections } from './rejections.ts'
import type { Renderer, RenderPage } from './renderer.ts'
import { findAction } from './submit.ts'

export interface ResponderOptions {
  readonly renderer: Renderer
  readonly translate: Translate | undefined
  readonly listeners: () => readonly MatchListener[]
}

type Inner = () => MaybePromise<unknown>

/** Takes a request through the middleware and code of a page to its template. What it gives is for Fastify to send. */
export class Responder {
  readonly #site: Site
  readonly #options: ResponderOptions
  readonly #renders = new Map<Page, RenderPage>()

  constructor(site: Site, options: ResponderOptions) {
    this.#site = site
    this.#options = options
    for (const page of [...site.pages, ...site.notFoundPages, ...site.errorPages]) {
      if (page.template) this.#renders.set(page, options.renderer.prepare(page, page.template))
    }
  }

  respond(page: Page, reply: FastifyReply): MaybePromise<unknown> {
    const current = createPageRequest(page, reply)
    const inner = () => runPage(current, this.#options.translate)
    const listeners = this.#options.listeners()
    try {
      return listeners.length === 0
        ? this.#runMiddleware(current, inner)
        : this.#afterListeners(listeners, current, inner)
    } catch (error) {
      // Fastify treats a rejection more gently than a throw, should the page have answered already.
      return Promise.reject(error)
    }
  }

  /** The middleware sees these too: a guard hides which methods there are, and CORS can answer a preflight. */
  async refuseMethod(page: Page, reply: FastifyReply): Promise<unknown> {
    return this.#runMiddleware(createPageRequest(page, reply), () => {
      const allowed = [...page.methods.keys()].join(', ')
      reply.header('allow', allowed)
      throw new MethodError(reply.request.method, allowed)
    })
  }

  /** Renders an error page. Its middleware runs only for a request that has not been through any. */
  async showError(page: Page, reply: FastifyReply, data: { status: number }, isGuarded = false): Promise<unknown> {
    const current = createPageRequest(page, reply)
    const { request } = reply
    function inner() {
      markOwnStatus(reply.code(data.status))
      return load(current, { request, reply, params: {}, query: request.query }, data)
    }
    return this.#runMiddleware(current, inner, isGuarded ? page.middleware : [])
  }

  async #afterListeners(listeners: readonly MatchListener[], current: PageRequest, inner: Inner): Promise<unknown> {
    const { page, request, reply } = current
    for (const listener of listeners) {
      await listener({ page: describePage(page, this.#site), params: request.params as Params, request, reply })
      if (current.hasAnswered()) return reply
    }
    return this.#runMiddleware(current, inner)
  }

  #runMiddleware(current: PageRequest, inner: Inner, layers = current.page.middleware): MaybePromise<unknown> {
    const runInner = () => {
      current.passedMiddleware = true
      return inner()
    }
    let result: unknown
    try {
      result =
        layers.length === 0 ? runInner() : runLayers(layers, current, async () => andThen(runInner(), holdRejections))
    } catch (error) {
      return rethrowUnlessAnswered(error, current)
    }
    if (!isThenable(result)) return this.#answer(current, result)
    return Promise.resolve(result).then(
      (settled) => this.#answer(current, settled),
      (error) => rethrowUnlessAnswered(error, current),
    )
  }

  #answer(current: PageRequest, result: unknown): unknown {
    const { page, reply } = current
    // An object from middleware that let nothing through is its answer, not data for the page that it guards.
    const isData = current.passedMiddleware && typeof result === 'object' && !isResponse(result)
    const render = isData && !current.hasAnswered() ? this.#renders.get(page) : undefined
    if (render) {
      if (reply.statusCode >= 400) markOwnStatus(reply)
      return render(reply, result ?? undefined, current.fragment)
    }
    logRejections(result, reply)
    return current.hasAnswered() ? reply : sendResult(reply, result, getMainFile(page))
  }
}

function createPageRequest(page: Page, reply: FastifyReply): PageRequest {
  const adapt = (payload: unknown) => (redirectsWindow(current) ? redirectWindow(reply, payload) : payload)
  const current: PageRequest = {
    page,
    request: reply.request,
    reply,
    hasAnswered: watchForAnswer(reply, page.actions || page.middleware.length > 0 ? adapt : undefined),
    passedMiddleware: false,
    fragment: undefined,
  }
  return current
}

/** A guard's redirect leads away from the page, and so does that of an action which answers with a fragment. */
function redirectsWindow({ page, request, passedMiddleware }: PageRequest): boolean {
  if (!passedMiddleware) return true
  return (
    request.method === 'POST' &&
    page.actions !== undefined &&
    findAction(page.actions, request.body)?.fragment !== undefined
  )
}
