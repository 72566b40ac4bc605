import type { FastifyReply } from 'fastify'
import { infoOf } from '../directory.ts'
import { MethodError } from '../errors.ts'
import type { MatchListener } from '../events.ts'
import { andThen, type Eventually } from '../eventually.ts'
import type { Translate } from '../forms/issues.ts'
import { actionOf } from '../forms/submit.ts'
import type { Params } from '../match/params.ts'
import { runLayers } from '../middleware/run.ts'
import type { Page } from '../page.ts'
import { isResponse } from '../responses.ts'
import type { Site } from '../site.ts'
import { isHtmx } from './client.ts'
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
    const core = () => load(visit, { request, reply: reply.code(data.status), params: {}, query: request.query }, data)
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
    const result = layers.length === 0 ? arrive() : runLayers(layers, visit, async () => arrive())
    return andThen(result, (settled) => this.#answer(visit, settled))
  }

  #answer(visit: Visit, result: unknown): unknown {
    const { page, reply } = visit
    if (visit.hasAnswered()) return reply
    if (isResponse(result)) return sendResult(reply, forClient(result, visit))
    // An object from middleware that let nothing through is its answer, not data for the page that it guards.
    const render = visit.hasArrived && typeof result === 'object' ? this.#renders.get(page) : undefined
    return render ? render(reply, result ?? undefined, visit.fragment) : sendResult(reply, result)
  }
}

function visitOf(page: Page, reply: FastifyReply): Visit {
  return {
    page,
    request: reply.request,
    reply,
    hasAnswered: watchForAnswer(reply),
    hasArrived: false,
    fragment: undefined,
  }
}

/** htmx would follow a redirect, and put the whole of the other page where the fragment was to go. */
function forClient(response: Response, { page, request }: Visit): Response {
  const location = response.headers.get('location')
  const wantsFragment =
    page.actions && request.method === 'POST' && isHtmx(request) && actionOf(page.actions, request.body)?.fragment
  if (location === null || !wantsFragment || response.status < 300) return response
  const headers = new Headers(response.headers)
  headers.delete('location')
  headers.set('hx-redirect', location)
  return new Response(null, { status: 204, headers })
}
