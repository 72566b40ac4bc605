import { STATUS_CODES } from 'node:http'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Page } from '../page.ts'
import { acceptsHtml, prefersHtml } from './client.ts'
import { plainErrorPage, withErrorReport } from './error-report.ts'
import { HTML } from './renderer.ts'
import type { Responder } from './respond.ts'

type Failure = Error & { code?: string; statusCode?: number; status?: number; headers?: Record<string, string> }

export interface FailureOptions {
  readonly development: boolean
  /** Whether the `404` template is used at all. */
  readonly notFound: boolean
  /** The folders and files whose source may be shown in development. */
  readonly dirs: readonly string[]
}

/** Answers for a page that threw: with the site's own error pages, else the app's handlers, else a plain page. */
export class Failures {
  readonly #app: FastifyInstance
  readonly #inherited: FastifyInstance['errorHandler']
  readonly #responder: Responder
  readonly #options: FailureOptions

  constructor(app: FastifyInstance, responder: Responder, options: FailureOptions) {
    this.#app = app
    this.#inherited = app.errorHandler
    this.#responder = responder
    this.#options = options
  }

  /** Renders a `404` template. For a URL that no page took, it runs inside the middleware of its folder. */
  notFound(page: Page, reply: FastifyReply, messageOfPage?: string): Promise<unknown> {
    const data = dataOf(404, { statusCode: 404, message: messageOfPage ?? titleOf(404) })
    const shown = this.#responder.showError(page, reply, data, messageOfPage === undefined)
    return shown.catch((error) => this.handle(page, error, reply.request, reply))
  }

  async handle(page: Page, thrown: unknown, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const error: Failure = thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown })
    const wantsHtml = prefersHtml(request, page)

    if (error.code === 'PW_PAGE_NOT_FOUND') return this.#missing(page, error, wantsHtml, reply)

    const status = statusOf(error)
    const errorPage = wantsHtml && (status >= 500 || acceptsHtml(request)) ? page.errorPage : undefined
    // Fastify's own handler sends every message to the visitor, so it gets only those that are meant for them.
    const appHandles = this.#app.errorHandler.name !== 'defaultErrorHandler'
    if (errorPage === undefined && (appHandles || status < 500)) return this.#passOn(thrown, request, reply)

    request.log[status >= 500 ? 'error' : 'info']({ err: error }, error.message)
    if (error.headers) reply.headers(error.headers)
    return wantsHtml ? this.#page(errorPage, error, status, reply) : this.#json(error, status, reply)
  }

  #missing({ notFoundPage }: Page, { message }: Failure, wantsHtml: boolean, reply: FastifyReply): unknown {
    if (notFoundPage === undefined || !this.#options.notFound) reply.callNotFound()
    else if (wantsHtml) return this.notFound(notFoundPage, reply, message)
    else reply.code(404).send({ statusCode: 404, error: titleOf(404), message })
    return reply
  }

  #passOn(thrown: unknown, request: FastifyRequest, reply: FastifyReply): unknown {
    // A route keeps the handler that the app had when the route was added, and the app may have set one since.
    if (this.#app.errorHandler === this.#inherited) throw thrown
    return (this.#app.errorHandler(thrown as Failure, request, reply) as unknown) ?? reply
  }

  async #page(errorPage: Page | undefined, error: Failure, status: number, reply: FastifyReply): Promise<unknown> {
    const { development, dirs } = this.#options
    const shown = development || status < 500 ? error : { statusCode: status, message: titleOf(status) }
    let html: unknown
    try {
      html = errorPage && (await this.#responder.showError(errorPage, reply, dataOf(status, shown)))
    } catch (second) {
      reply.log.error({ err: second }, 'The error page failed too.')
    }
    if (html === undefined) {
      reply.code(status).type(HTML)
      html = plainErrorPage(status, titleOf(status))
    }
    return development && status >= 500 && typeof html === 'string' ? withErrorReport(html, error, dirs) : html
  }

  #json(error: Failure, status: number, reply: FastifyReply): object {
    reply.code(status)
    const detail = this.#options.development
      ? { code: error.code, message: error.message }
      : { message: titleOf(status) }
    return { statusCode: status, error: titleOf(status), ...detail }
  }
}

function dataOf(status: number, error: { statusCode?: number; message: string }) {
  return { status, message: error.message, error }
}

function statusOf({ statusCode, status }: Failure): number {
  return [statusCode, status].find((each) => typeof each === 'number' && each >= 400 && each <= 599) ?? 500
}

function titleOf(status: number): string {
  return STATUS_CODES[status] ?? 'Error'
}
