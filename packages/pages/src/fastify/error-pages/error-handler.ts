import { STATUS_CODES } from 'node:http'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Page } from '../../page/page.ts'
import { hasPassed } from '../middleware/guards.ts'
import { negotiate } from '../reply/client.ts'
import { findStatus, type HttpError, toHttpError } from '../reply/http-error.ts'
import { HTML } from '../respond/renderer.ts'
import type { Responder } from '../respond/responder.ts'
import { plainErrorPage, withErrorReport } from './report.ts'

export interface ErrorHandlerOptions {
  readonly development: boolean
  /** Whether the `404` template is used at all. */
  readonly notFound: boolean
  /** The folders and files whose source may be shown in development. */
  readonly dirs: readonly string[]
}

/** Answers for a page that threw: with the site's own error pages, else the app's handlers, else a plain page. */
export class ErrorHandler {
  readonly #app: FastifyInstance
  readonly #inherited: FastifyInstance['errorHandler']
  readonly #responder: Responder
  readonly #options: ErrorHandlerOptions

  constructor(app: FastifyInstance, responder: Responder, options: ErrorHandlerOptions) {
    this.#app = app
    this.#inherited = app.errorHandler
    this.#responder = responder
    this.#options = options
  }

  /** Renders a `404` template. For a URL that no page took, it runs inside the middleware of its folder. */
  notFound(page: Page, reply: FastifyReply, message?: string): Promise<unknown> {
    const data = createErrorData(404, { statusCode: 404, message: message ?? getStatusText(404) })
    const shown = this.#responder.showError(page, reply, data, message === undefined)
    return shown.catch((error) => this.handle(page, error, reply.request, reply))
  }

  async handle(page: Page, thrown: unknown, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const error = toHttpError(thrown)
    const format = negotiate(reply)
    // A client that does not say gets what the page would have given it.
    const wantsHtml = format === 'html' || (format === undefined && page.template !== undefined)

    if (error.code === 'PW_PAGE_NOT_FOUND') return this.#missing(page, error, wantsHtml, reply)

    const status = findStatus(error, reply)
    const showsPage = status >= 500 ? wantsHtml : format === 'html'
    const errorPage = showsPage ? findAllowed(page.errorPages, request) : undefined
    // Fastify's own handler sends every message to the visitor, so it gets only those that are meant for them.
    const appHandles = this.#app.errorHandler.name !== 'defaultErrorHandler'
    if (errorPage === undefined && (appHandles || (status < 500 && !showsPage))) {
      return this.#passOn(thrown, request, reply)
    }

    request.log[status >= 500 ? 'error' : 'info']({ err: error }, error.message)
    if (error.headers) reply.headers(error.headers)
    return showsPage ? this.#page(errorPage, error, status, reply) : this.#json(error, status, reply)
  }

  #missing({ notFoundPages }: Page, { message }: HttpError, wantsHtml: boolean, reply: FastifyReply): unknown {
    const pages = this.#options.notFound ? notFoundPages : []
    const allowed = findAllowed(pages, reply.request)
    // The not-found handler may be the top `404` template, and would ask the same guard again.
    const appAnswers = !allowed && !reply.request.is404 && pages.at(-1)?.folder.length !== 0

    if (appAnswers) reply.callNotFound()
    else if (!wantsHtml) reply.code(404).send({ statusCode: 404, error: getStatusText(404), message })
    else if (allowed) return this.notFound(allowed, reply, message)
    else
      reply
        .code(404)
        .type(HTML)
        .send(plainErrorPage(404, getStatusText(404), message))
    return reply
  }

  #passOn(thrown: unknown, request: FastifyRequest, reply: FastifyReply): unknown {
    // A route keeps the handler that the app had when the route was added, and the app may have set one since.
    if (this.#app.errorHandler === this.#inherited) throw thrown
    return (this.#app.errorHandler(thrown as HttpError, request, reply) as unknown) ?? reply
  }

  async #page(errorPage: Page | undefined, error: HttpError, status: number, reply: FastifyReply): Promise<unknown> {
    const { development, dirs } = this.#options
    const shown = development || status < 500 ? error : { statusCode: status, message: getStatusText(status) }
    let html: unknown
    try {
      html = errorPage && (await this.#responder.showError(errorPage, reply, createErrorData(status, shown)))
    } catch (second) {
      reply.log.error({ err: toHttpError(second) }, 'The error page failed too.')
    }
    if (html === undefined) {
      reply.code(status).type(HTML)
      html = plainErrorPage(status, getStatusText(status), status < 500 ? error.message : undefined)
    }
    return development && status >= 500 && typeof html === 'string' ? withErrorReport(html, error, dirs) : html
  }

  #json(error: HttpError, status: number, reply: FastifyReply): object {
    reply.code(status)
    const detail = this.#options.development
      ? { code: error.code, message: error.message }
      : { message: getStatusText(status) }
    return { statusCode: status, error: getStatusText(status), ...detail }
  }
}

/** The nearest error page that is behind no guard which the request has yet to pass. */
function findAllowed(errorPages: readonly Page[], request: FastifyRequest): Page | undefined {
  return errorPages.find(({ guards }) => hasPassed(request, guards))
}

function createErrorData(status: number, error: { statusCode?: number; message: string }) {
  return { status, message: error.message, error }
}

function getStatusText(status: number): string {
  return STATUS_CODES[status] ?? 'Error'
}
