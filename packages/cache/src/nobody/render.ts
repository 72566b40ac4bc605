// The first law. What is stored comes from a request that is made here, of nothing but the key. It goes through the whole
// app, with its hooks and guards.
import { randomBytes } from 'node:crypto'
import { findLocalization, getNotes, type Nobody } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Filler } from '../response/body.ts'
import { findNonces, type NonceReader } from '../response/nonces.ts'
import type { Fill } from '../store/fill.ts'
import { MAX_RENDER_MS } from '../store/store.ts'
import { capturePayload } from './capture.ts'
import { createExchange, NoConnection } from './connection.ts'
import { Dependencies } from './dependencies.ts'
import { ofRequest } from './differences.ts'

/** All that a render for nobody is given. Each part is in the key. */
export interface Target {
  readonly route: object
  readonly host: string
  readonly isHttps: boolean
  /** With only the declared query. */
  readonly url: string
  /** The path that the route sees, after Express's mount or Fastify's `rewriteUrl`. */
  readonly routedPath: string
  readonly mountPath: string | undefined
  readonly locale: string | undefined
  /** Those besides `Host` and `Accept-Language`. */
  readonly headers: Readonly<Record<string, string>> | undefined
}

export type Headers = ReturnType<FastifyReply['getHeaders']>

/** What the route has answered. */
export interface Answer {
  readonly reply: FastifyReply
  readonly status: number
  readonly payload: string | Buffer | undefined
  readonly error: unknown
  /** The headers before and after the render. */
  readonly before: Headers
  readonly after: Headers
  /** Those that the hooks had made before the render. */
  readonly nonces: ReadonlyMap<string, NonceReader>
}

const toFiller =
  (fill: (request: object) => string): Filler =>
  (reply) =>
    fill(reply.request)

export class NobodyRender implements Nobody {
  readonly fill: Fill
  readonly dependencies = new Dependencies()
  readonly holes = new Map<string, Filler>()
  readonly #target: Target
  readonly #maxBytes: number
  readonly #connection: NoConnection
  #started: Pick<Answer, 'reply' | 'before' | 'nonces'> | undefined
  #answer: Answer | undefined
  /** Why there is no answer, if it stays that way. */
  #reason = 'guard'

  constructor(target: Target, fill: Fill, maxBytes: number) {
    this.#target = target
    this.#maxBytes = maxBytes
    this.fill = fill
    this.#connection = new NoConnection(target.isHttps, {
      onAddressRead: () => this.dependencies.onAddressRead(),
      onCertificateRead: () => this.dependencies.onCertificateRead(),
      onWrite: () => this.#answer === undefined && this.#giveUp(),
    })
  }

  /** Gives the answer when the response has ended, or else the reason why there is none. */
  run(app: FastifyInstance): Promise<Answer | string> {
    const { host, locale, url, routedPath, mountPath } = this.#target
    const given: Record<string, string> = { ...this.#target.headers, host }
    if (locale !== undefined) given['accept-language'] = locale
    const headers = this.dependencies.watchHeaders(given, app.initialConfig.requestIdHeader)
    const { request, response } = createExchange(this.#connection, url, headers)
    Object.assign(getNotes(request), { nobody: this, mountPath })
    if (mountPath !== undefined) {
      const query = url.includes('?') ? url.slice(url.indexOf('?')) : ''
      Object.assign(request, { originalUrl: url, baseUrl: mountPath, url: routedPath + query })
      this.dependencies.watchExpress(request)
    }

    return new Promise((resolve) => {
      const timer = setTimeout(() => this.#giveUp('timeout'), MAX_RENDER_MS).unref()
      response.once('close', () => {
        clearTimeout(timer)
        resolve(response.writableEnded && this.#answer ? this.#answer : this.#reason)
      })
      app.routing(request, response)
    })
  }

  dependOn(reason: string, differs: (request: object) => boolean, id?: string): void {
    this.dependencies.add(reason, ofRequest(differs), id)
  }

  leaveHole(fill: (request: object) => string): string {
    const text = randomBytes(16).toString('hex')
    this.holes.set(text, toFiller(fill))
    return text
  }

  forbidStoring(): void {
    this.fill.mayBeKept = false
  }

  abandon(): void {
    this.#giveUp('route')
  }

  /** The request has passed the guards of `route`, which is about to render. */
  start(route: object, reply: FastifyReply, hasQuerySchema: boolean): void {
    if (this.#started) return
    const { request } = reply
    // A constraint or a rewrite may have taken nobody elsewhere than the visitor.
    if (route !== this.#target.route || request.url.split('?', 1)[0] !== this.#target.routedPath) {
      this.abandon()
      return
    }
    this.#setLocale(request)
    const nonces = findNonces(reply)
    this.#started = { reply, before: structuredClone(reply.getHeaders()), nonces }
    this.#reason = 'stream'
    this.dependencies.startRender(reply, hasQuerySchema, nonces)
    capturePayload(reply, this.#maxBytes, {
      onPayload: (payload) => this.#finish(payload, undefined),
      onStream: () => this.#giveUp(),
    })
  }

  /** From the route's `onError` hook. An error after the answer, as in an `onSend` hook, spoils that answer. */
  fail(error: unknown): void {
    if (this.#answer === undefined) this.#finish(undefined, error)
    else this.#answer = { ...this.#answer, payload: undefined, error }
  }

  /** The visitor's locale may have come from a session or a guard. It is in the key, so finding it is no dependency. */
  #setLocale(request: FastifyRequest): void {
    const { locale } = this.#target
    const localization = findLocalization(request)
    this.dependencies.phase = 'muted'
    if (locale !== undefined && localization?.getLocale(request) !== locale) localization?.setLocale(request, locale)
  }

  #finish(payload: string | Buffer | undefined, error: unknown): void {
    if (this.#started === undefined || this.#answer !== undefined) return
    const { reply } = this.#started
    this.dependencies.endRender()
    this.#answer = {
      ...this.#started,
      status: reply.statusCode,
      payload,
      error,
      after: structuredClone(reply.getHeaders()),
    }
  }

  /** To the app it looks as if a visitor had left. */
  #giveUp(reason = this.#reason): void {
    this.#reason = reason
    // Later, so that a short answer of a guard can end as usual.
    setImmediate(() => this.#connection.destroy())
  }
}

export function asNobodyRender(nobody: Nobody | undefined): NobodyRender | undefined {
  return nobody instanceof NobodyRender ? nobody : undefined
}
