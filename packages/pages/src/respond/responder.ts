import {
  andThen,
  type CachedRoute,
  type Caching,
  findLocalization,
  findRequestLocale,
  isResponse,
  isThenable,
  type MaybePromise,
} from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { MethodError } from '../errors.ts'
import { findClient } from '../fragments/client.ts'
import { replacesErrorPage } from '../fragments/hooks.ts'
import { Context } from '../input/context.ts'
import type { FormSettings } from '../input/forms.ts'
import { findAction } from '../input/submit.ts'
import type { Translate } from '../input/translate.ts'
import { load, type PageRequest, runPage } from '../load/page-code.ts'
import { type Params, readParams } from '../match/params.ts'
import { showValuesOf } from '../middleware/guard-values.ts'
import { rethrowUnlessResponded, runLayers } from '../middleware/run.ts'
import type { MatchListener } from '../middleware/subscribers.ts'
import { getMainFile, type Page } from '../page/page.ts'
import { json } from '../page/responses.ts'
import { PageView } from '../render/page-view.ts'
import type { TemplateEngine } from '../render/template-engine.ts'
import { negotiate } from '../send/client.ts'
import { toHtmxRedirect } from '../send/htmx.ts'
import { createNotFoundBody, markPageStatus } from '../send/http-error.ts'
import { logRejections, suppressRejections } from '../send/rejections.ts'
import { sendResult, trackSend } from '../send/send.ts'
import { adaptStatusForTurbo } from '../send/turbo.ts'
import { describePage } from '../site/page-info.ts'
import type { Site } from '../site/site.ts'
import { findSteps } from '../timing/steps.ts'
import { answerOrRender, prepareCaching, runCachedPage } from './cached-page.ts'

export interface ResponderOptions {
  readonly engine: TemplateEngine
  readonly caching: Caching | undefined
  readonly translate: Translate | undefined
  readonly timing: boolean
  readonly listeners: () => readonly MatchListener[]
}

type PageHandler = () => MaybePromise<unknown>

/** Runs a page's middleware, code and template for a request. Its methods return what Fastify should send. */
export class Responder {
  readonly #site: Site
  readonly #settings: FormSettings
  readonly #options: ResponderOptions
  readonly #cached: ReadonlyMap<Page, CachedRoute>
  readonly views = new Map<Page, PageView>()

  constructor(site: Site, options: ResponderOptions) {
    this.#site = site
    this.#options = options
    this.#cached = prepareCaching(site, options.caching)
    this.#settings = { site, translate: options.translate }
    for (const page of [...site.pages, ...site.notFoundPages, ...site.errorPages]) {
      if (page.template) this.views.set(page, new PageView(page, page.template, site, options.engine))
    }
  }

  respond(page: Page, reply: FastifyReply): MaybePromise<unknown> {
    // A page under a prefix is in that locale even if nothing asks for it. Asking sets `Content-Language`.
    if (this.#site.localePrefix) findRequestLocale(reply.request)
    const listeners = this.#options.listeners()
    try {
      const cached = page.route && listeners.length + page.middleware.length === 0 && this.#cached.get(page)
      if (cached) return this.#respondFromCache(page, cached, reply)
      const current = this.#createRequest(page, reply)
      return listeners.length === 0 ? this.#run(current) : this.#afterListeners(listeners, current)
    } catch (error) {
      // Reject instead of throwing: if the page has already responded, Fastify only logs a rejection.
      return Promise.reject(error)
    }
  }

  /**
   * Responds with 405. Middleware runs first, so a guard can hide the allowed methods and CORS can answer a preflight.
   */
  async refuseMethod(page: Page, reply: FastifyReply): Promise<unknown> {
    return this.#runMiddleware(this.#createRequest(page, reply), () => {
      const allowed = [...page.methods.keys()].join(', ')
      reply.header('allow', allowed)
      throw new MethodError(reply.request.method, allowed)
    })
  }

  /**
   * Renders an error page. `runsMiddleware` is for a request that matched no page, and so has not run any middleware
   * yet.
   */
  async showError(page: Page, reply: FastifyReply, data: { status: number }, runsMiddleware = false): Promise<unknown> {
    if (replacesErrorPage(reply.request, data.status)) {
      reply.code(data.status)
      return ''
    }
    const others = this.#site.notFoundPages.includes(page) ? page.notFoundPages : page.errorPages
    const current = this.#createRequest(page, reply, (layout) => {
      const outer = others.find(({ layouts }) => !layouts.includes(layout))
      return outer && this.showError(outer, reply, data)
    })
    showValuesOf(reply.request, runsMiddleware ? [] : page.middleware)
    if (runsMiddleware) this.#setLocaleOfUnknownUrl(reply.request)
    if (runsMiddleware) this.#setParamsOfUnknownUrl(page, reply.request)
    const inner = () => {
      markPageStatus(reply.code(data.status))
      if (runsMiddleware && data.status === 404 && this.#expectsJsonOfEndpoint(reply))
        return json(createNotFoundBody(), 404)
      return load(current, new Context(reply, {}), data)
    }
    return this.#runMiddleware(current, inner, runsMiddleware ? page.middleware : [])
  }

  /** A parameter of the wrong type in an endpoint's URL is answered as the endpoint's `notFound()` would be. */
  #expectsJsonOfEndpoint(reply: FastifyReply): boolean {
    const page = this.#site.matcher.matchPath(reply.request.url)
    return page !== undefined && page.template === undefined && negotiate(reply) !== 'html'
  }

  /** A URL that no page takes could have been the app's own. Now that it gets our `404`, no prefix means the first locale. */
  #setLocaleOfUnknownUrl(request: FastifyRequest): void {
    const { localePrefix, matcher, prefix } = this.#site
    if (localePrefix === undefined || matcher.matchStart(prefix, request.url)?.locale) return
    findLocalization(request)?.setLocale(request, localePrefix.locales[0])
  }

  /** The middleware of `[org]/` needs `params.org`, also if the route that found nothing was a wildcard of the app. */
  #setParamsOfUnknownUrl(page: Page, request: FastifyRequest): void {
    const start = page.captures.length > 0 ? this.#site.matcher.matchStart(page.fullPath, request.url) : undefined
    if (start) request.params = { ...(request.params as Params), ...readParams(page, start.segments) }
  }

  async #afterListeners(listeners: readonly MatchListener[], current: PageRequest): Promise<unknown> {
    const { page, request, reply } = current
    for (const listener of listeners) {
      await listener({ page: describePage(page, this.#site), params: request.params as Params, request, reply })
      if (current.hasResponded()) return reply
    }
    return this.#run(current)
  }

  /** With nothing that runs before the page, a hit needs neither the state of a request nor a promise. */
  #respondFromCache(page: Page, cached: CachedRoute, reply: FastifyReply): MaybePromise<unknown> {
    const found = cached.lookUp(reply)
    if (found !== undefined && !isThenable(found)) {
      found.send()
      return reply.sent ? undefined : reply
    }
    const current = this.#createRequest(page, reply)
    return this.#settle(current, () => answerOrRender(current, cached, found))
  }

  #run(current: PageRequest): MaybePromise<unknown> {
    const cached = current.page.route && this.#cached.get(current.page)
    return cached
      ? this.#settle(current, () => runCachedPage(current, cached))
      : this.#runMiddleware(current, () => runPage(current))
  }

  #runMiddleware(current: PageRequest, inner: PageHandler, layers = current.page.middleware): MaybePromise<unknown> {
    const runInner = () => {
      current.passedMiddleware = true
      return inner()
    }
    if (layers.length === 0) return this.#settle(current, runInner)
    return this.#settle(current, () => runLayers(layers, current, async () => andThen(runInner(), suppressRejections)))
  }

  #settle(current: PageRequest, run: PageHandler): MaybePromise<unknown> {
    let result: unknown
    try {
      result = run()
    } catch (error) {
      return rethrowUnlessResponded(error, current)
    }
    if (!isThenable(result)) return this.#finish(current, result)
    return Promise.resolve(result).then(
      (settled) => this.#finish(current, settled),
      (error) => rethrowUnlessResponded(error, current),
    )
  }

  #finish(current: PageRequest, result: unknown): unknown {
    const { page, reply } = current
    // If middleware returns an object without calling `next()`, the object is the response and the page is not
    // rendered.
    const isData = current.passedMiddleware && typeof result === 'object' && !isResponse(result)
    const view = isData && !current.hasResponded() ? this.views.get(page) : undefined
    if (view) {
      if (reply.statusCode >= 400) markPageStatus(reply)
      else if (page.format === undefined) adaptStatusForTurbo(reply)
      return view.render(current, result ?? undefined)
    }
    logRejections(result, reply)
    return current.hasResponded() ? reply : sendResult(reply, result, getMainFile(page))
  }

  #createRequest(page: Page, reply: FastifyReply, showOutside?: PageRequest['showOutside']): PageRequest {
    const adapt = (payload: unknown) => (needsHtmxRedirect(current) ? toHtmxRedirect(reply, payload) : payload)
    const current: PageRequest = {
      page,
      settings: this.#settings,
      request: reply.request,
      reply,
      steps: findSteps(reply, this.#options.timing),
      hasResponded: trackSend(reply, page.actions || page.middleware.length > 0 ? adapt : undefined),
      passedMiddleware: false,
      showOutside,
      fragment: undefined,
      failedForm: undefined,
      forms: undefined,
    }
    return current
  }
}

/**
 * Whether a redirect should navigate the whole window under htmx: one from middleware, or from an action with a
 * fragment.
 */
function needsHtmxRedirect({ page, request, passedMiddleware }: PageRequest): boolean {
  if (!passedMiddleware || (page.fragment !== undefined && findClient(request))) return true
  return (
    request.method === 'POST' &&
    page.actions !== undefined &&
    findAction(page.actions, request.body)?.fragment !== undefined
  )
}
