import type { FastifyReply } from 'fastify'
import { infoOf } from '../directory.ts'
import { MethodError } from '../errors.ts'
import type { MatchListener } from '../events.ts'
import { andThen, type Eventually, isThenable } from '../eventually.ts'
import type { Translate } from '../forms/issues.ts'
import { actionOf } from '../forms/submit.ts'
import type { Params } from '../match/params.ts'
import { rethrowUnlessAnswered, runLayers } from '../middleware/run.ts'
import { fileOf, type Page } from '../page.ts'
import { logRejections, watchPromises } from '../promises.ts'
import { isResponse } from '../responses.ts'
import type { Site } from '../site.ts'
import { redirectWindow } from './htmx.ts'
import { markOwnStatus } from './http-error.ts'
import { load, runPage, type Visit } from './page-code.ts'
import type { Renderer, RenderPage } from './renderer.ts'
import { sendResult, watchForAnswer } from './send.ts'

export interface ResponderOptions {
  readonly renderer: Renderer
  readonly translate: Translate | undefined
  readonly listeners: () => readonly MatchListener[]
}

type Core = () => Eventually<unknown>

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

  respond(page: Page, reply: FastifyReply): Eventually<unknown> {
    const visit = visitOf(page, reply)
    const core = () => runPage(visit, this.#options.translate)
    const listeners = this.#options.listeners()
    try {
      return listeners.length === 0 ? this.#through(visit, core) : this.#afterListeners(listeners, visit, core)
    } catch (error) {
      // Fastify treats a rejection more gently than a throw, should the page have answered already.
      return Promise.reject(error)
    }
  }

  /** The middleware sees these too: a guard hides which methods there are, and CORS can answer a preflight. */
  async refuseMethod(page: Page, reply: FastifyReply): Promise<unknown> {
    return this.#through(visitOf(page, reply), () => {
      const allowed = [...page.methods.keys()].join(', ')
      reply.header('allow', allowed)
      throw new MethodError(reply.request.method, allowed)
    })
  }

  /** Renders an error page. Its middleware runs only for a request that has not been through any. */
  async showError(page: Page, reply: FastifyReply, data: { status: number }, isGuarded = false): Promise<unknown> {
    const visit = visitOf(page, reply)
    const { request } = reply
    function core() {
      markOwnStatus(reply.code(data.status))
      return load(visit, { request, reply, params: {}, query: request.query }, data)
    }
    return this.#through(visit, core, isGuarded ? page.middleware : [])
  }

  async #afterListeners(listeners: readonly MatchListener[], visit: Visit, core: Core): Promise<unknown> {
    const { page, request, reply } = visit
    for (const listener of listeners) {
      await listener({ page: infoOf(page, this.#site), params: request.params as Params, request, reply })
      if (visit.hasAnswered()) return reply
    }
    return this.#through(visit, core)
  }

  #through(visit: Visit, core: Core, layers = visit.page.middleware): Eventually<unknown> {
    const arrive = () => {
      visit.hasArrived = true
      return core()
    }
    let result: unknown
    try {
      result = layers.length === 0 ? arrive() : runLayers(layers, visit, async () => andThen(arrive(), watched))
    } catch (error) {
      return rethrowUnlessAnswered(error, visit)
    }
    if (!isThenable(result)) return this.#answer(visit, result)
    return Promise.resolve(result).then(
      (settled) => this.#answer(visit, settled),
      (error) => rethrowUnlessAnswered(error, visit),
    )
  }

  #answer(visit: Visit, result: unknown): unknown {
    const { page, reply } = visit
    // An object from middleware that let nothing through is its answer, not data for the page that it guards.
    const isData = visit.hasArrived && typeof result === 'object' && !isResponse(result)
    const render = isData && !visit.hasAnswered() ? this.#renders.get(page) : undefined
    if (render) {
      if (reply.statusCode >= 400) markOwnStatus(reply)
      return render(reply, result ?? undefined, visit.fragment)
    }
    logRejections(result, reply)
    return visit.hasAnswered() ? reply : sendResult(reply, result, fileOf(page))
  }
}

/** The data may wait while middleware finishes. */
function watched(result: unknown): unknown {
  watchPromises(result)
  return result
}

function visitOf(page: Page, reply: FastifyReply): Visit {
  const adapt = (payload: unknown) => (redirectsWindow(visit) ? redirectWindow(reply, payload) : payload)
  const visit: Visit = {
    page,
    request: reply.request,
    reply,
    hasAnswered: watchForAnswer(reply, page.actions || page.middleware.length > 0 ? adapt : undefined),
    hasArrived: false,
    fragment: undefined,
  }
  return visit
}

/** A guard's redirect leads away from the page, and so does that of an action which answers with a fragment. */
function redirectsWindow({ page, request, hasArrived }: Visit): boolean {
  if (!hasArrived) return true
  return (
    request.method === 'POST' &&
    page.actions !== undefined &&
    actionOf(page.actions, request.body)?.fragment !== undefined
  )
}
