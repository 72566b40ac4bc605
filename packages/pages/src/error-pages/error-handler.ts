import { STATUS_CODES } from 'node:http'
import { isAborted, isCausedByAbort, isResponse } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { showValuesOf } from '../middleware/guard-values.ts'
import { hasPassed } from '../middleware/guards.ts'
import { getMainFile, type Page } from '../page/page.ts'
import { HTML } from '../render/template-engine.ts'
import type { Responder } from '../respond/responder.ts'
import { negotiate } from '../send/client.ts'
import { createNotFoundBody, findStatus, type HttpError, toHttpError } from '../send/http-error.ts'
import { sendResult } from '../send/send.ts'
import { findRefusalStatus } from './framework-errors.ts'
import { clearSuccessHeaders } from './headers.ts'
import { appendErrorReport, describeBriefly, renderPlainErrorPage } from './report.ts'

export interface ErrorHandlerOptions {
  readonly development: boolean
  /** Whether the `404` template is used at all. */
  readonly notFound: boolean
  /** The folders and files whose source may be shown in development. */
  readonly dirs: readonly string[]
}

/** Responds to an error in a page. It prefers the site's error pages, then the app's handlers, then a plain page. */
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

  /** Renders a `404` page. Without `message`, no page matched the URL, so the folder's middleware has to run first. */
  notFound(page: Page, reply: FastifyReply, message?: string): Promise<unknown> {
    const status = findRefusalStatus(reply.request.raw) ?? 404
    const data = createErrorData(status, { statusCode: status, message: message ?? getStatusText(status) })
    const shown = this.#responder.showError(page, reply, data, message === undefined)
    return shown.catch((error) => this.handle(page, error, reply.request, reply))
  }

  async handle(page: Page, thrown: unknown, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    // A template or a hook may throw a redirect, as the code of a page may.
    if (isResponse(thrown)) return sendResult(reply, thrown, getMainFile(page))
    const error = toHttpError(thrown)
    clearSuccessHeaders(reply)
    showValuesOf(request, [])
    const format = negotiate(reply)
    // If `Accept` states no preference, use the format that the page normally responds with.
    const wantsHtml = format === 'html' || (format === undefined && page.template !== undefined)

    if (error.code === 'PW_PAGE_NOT_FOUND') return this.#handleNotFound(page, error, wantsHtml, reply)

    const status = findStatus(error, reply)
    const showsPage = status >= 500 || error.code === 'PW_PAGE_FORBIDDEN' ? wantsHtml : format === 'html'
    const errorPage = showsPage ? findAllowed(page.errorPages, request) : undefined
    // Fastify's default handler shows every error message to the client, so it only gets errors with a 4xx status.
    // Fastify has no public way to tell whether the app has replaced that handler, so this goes by the function's name.
    const hasAppHandler = this.#app.errorHandler.name !== 'defaultErrorHandler'
    if (errorPage === undefined && (hasAppHandler || (status < 500 && !showsPage))) {
      return this.#delegateToApp(thrown, request, reply)
    }

    // What a visitor's leaving has aborted is no failure.
    const isAbort = isAborted(reply.raw) && (error.name === 'AbortError' || isCausedByAbort(error))
    request.log[status >= 500 && !isAbort ? 'error' : 'info']({ err: error }, error.message)
    if (error.headers) reply.headers(error.headers)
    return showsPage ? this.#renderPage(errorPage, error, status, reply) : this.#createJsonBody(error, status, reply)
  }

  #handleNotFound({ notFoundPages }: Page, { message }: HttpError, wantsHtml: boolean, reply: FastifyReply): unknown {
    const pages = this.#options.notFound ? notFoundPages : []
    const allowed = findAllowed(pages, reply.request)
    // The app's not-found handler may be our own top-level `404` page, and calling it would run the same guard again.
    const usesAppHandler = !allowed && !reply.request.is404 && pages.at(-1)?.folder.length !== 0

    if (usesAppHandler) reply.callNotFound()
    else if (!wantsHtml) reply.code(404).send(createNotFoundBody(message))
    else if (allowed) return this.notFound(allowed, reply, message)
    else
      reply
        .code(404)
        .type(HTML)
        .send(renderPlainErrorPage(reply, 404, getStatusText(404), message))
    return reply
  }

  #delegateToApp(thrown: unknown, request: FastifyRequest, reply: FastifyReply): unknown {
    // Rethrowing reaches the error handler that the app had when the route was added. A newer one has to be called
    // directly.
    if (this.#app.errorHandler === this.#inherited) throw thrown
    return (this.#app.errorHandler(thrown as HttpError, request, reply) as unknown) ?? reply
  }

  async #renderPage(
    errorPage: Page | undefined,
    error: HttpError,
    status: number,
    reply: FastifyReply,
  ): Promise<unknown> {
    const { development, dirs } = this.#options
    const shown = development || status < 500 ? error : { statusCode: status, message: getStatusText(status) }
    let html: unknown
    try {
      html = errorPage && (await this.#responder.showError(errorPage, reply, createErrorData(status, shown)))
    } catch (renderError) {
      reply.log.error({ err: toHttpError(renderError) }, 'The error page failed too.')
    }
    if (html === undefined) {
      reply.code(status).type(HTML)
      html = renderPlainErrorPage(reply, status, getStatusText(status), status < 500 ? error.message : undefined)
    }
    if (!development || status < 500) return html
    if (Buffer.isBuffer(html)) return Buffer.from(appendErrorReport(reply, String(html), error, dirs))
    return typeof html === 'string' ? appendErrorReport(reply, html, error, dirs) : html
  }

  #createJsonBody(error: HttpError, status: number, reply: FastifyReply): object {
    reply.code(status)
    const detail = this.#options.development
      ? { code: error.code, message: error.message }
      : { message: getStatusText(status) }
    return { statusCode: status, error: getStatusText(status), ...detail }
  }
}

/** Returns the nearest error page whose guards the request has already passed. */
function findAllowed(errorPages: readonly Page[], request: FastifyRequest): Page | undefined {
  return errorPages.find(({ guards }) => hasPassed(request, guards))
}

function createErrorData(status: number, error: { statusCode?: number; message: string }) {
  return { status, message: describeBriefly(error), error }
}

function getStatusText(status: number): string {
  return STATUS_CODES[status] ?? 'Error'
}
