import { match } from '@formatjs/intl-localematcher'
import { addVary, createLanguageNegotiator, isSameLanguage, toError } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { refusePromise } from '../errors.ts'
import type { I18nOptions } from './options.ts'

/** What is known about the locale of one request. It exists only once something has read or set that locale. */
interface State {
  readonly fromUrl: string | undefined
  /** The locale that the app has set. */
  assigned: string | undefined
  /** The locale that was read last, which is the language of the response. */
  used: string | undefined
  /** The request headers on which the choice may have depended. A locale in the URL needs none. */
  vary: string[] | undefined
}

const STATE = Symbol('locale')
type Holder = FastifyRequest & { [STATE]?: State | null }

/** Finds the locale of each request when it is asked for, and states it in the response's headers. */
export class RequestLocales {
  readonly #locales: readonly [string, ...string[]]
  readonly #localeOf: I18nOptions['localeOf']
  readonly #negotiate: (header?: string) => string | undefined
  readonly #urlReaders: ((url: string) => string | undefined)[] = []

  constructor(app: FastifyInstance, locales: readonly [string, ...string[]], localeOf: I18nOptions['localeOf']) {
    this.#locales = locales
    this.#localeOf = localeOf
    this.#negotiate = createLanguageNegotiator(locales, { match, fallback: locales[0] })
    app.decorateRequest(STATE, null)
    // The headers are added in onSend, because a handler that sets its own `Vary` would overwrite an earlier one.
    app.addHook('onSend', (request, reply, _payload, done) => {
      const state = (request as Holder)[STATE]
      if (state) addHeaders(reply, state)
      done()
    })
  }

  addUrlReader(read: (url: string) => string | undefined): void {
    this.#urlReaders.push(read)
  }

  /** Returns the closest locale on offer in the same language. The value may come from a visitor, so it can be anything. */
  match(locale: unknown): string | undefined {
    if (typeof locale !== 'string') return undefined
    const closest = this.#negotiate(locale)
    if (closest === undefined || closest === locale) return closest
    // An app may pass a whole header, as it got it.
    return /[,;]/.test(locale) || isSameLanguage(closest, locale.trim()) ? closest : undefined
  }

  get(request: FastifyRequest): string {
    const state = this.#getState(request)
    state.used = state.fromUrl ?? state.assigned ?? this.#choose(request, state)
    return state.used
  }

  /** A locale that is not on offer changes nothing. Nor does any, if the URL has one. */
  set(request: FastifyRequest, locale: unknown): void {
    refusePromise(locale, 'request.locale was set to a promise. Await it first.')
    const state = this.#getState(request)
    state.assigned = this.match(locale) ?? state.assigned
    // It is likely to come from the visitor's session.
    if (state.fromUrl === undefined) varyBy(state, 'Cookie')
  }

  #getState(request: Holder): State {
    request[STATE] ??= { fromUrl: this.#readUrl(request.url), assigned: undefined, used: undefined, vary: undefined }
    return request[STATE]
  }

  #readUrl(url: string): string | undefined {
    for (const read of this.#urlReaders) {
      const locale = read(url)
      if (locale !== undefined) return locale
    }
    return undefined
  }

  /** The choice is not kept, because `localeOf` may read a session that loads later, or that an action changes. */
  #choose(request: FastifyRequest, state: State): string {
    const [first] = this.#locales
    if (this.#locales.length === 1) return first
    if (this.#localeOf) {
      varyBy(state, 'Cookie')
      const chosen = this.match(callLocaleOf(this.#localeOf, request))
      if (chosen !== undefined) return chosen
    }
    varyBy(state, 'Accept-Language')
    return this.#negotiate(request.headers['accept-language']) ?? first
  }
}

function callLocaleOf(localeOf: NonNullable<I18nOptions['localeOf']>, request: FastifyRequest): unknown {
  let locale: unknown
  try {
    locale = localeOf(request)
  } catch (thrown) {
    throw toError(thrown, 'The i18n option "localeOf"')
  }
  refusePromise(locale, 'The i18n option "localeOf" gave a promise. Set request.locale in a hook instead.')
  return locale
}

function varyBy(state: State, header: string): void {
  if (state.vary === undefined) state.vary = [header]
  else if (!state.vary.includes(header)) state.vary.push(header)
}

function addHeaders(reply: FastifyReply, { used, vary }: State): void {
  if (used !== undefined && !reply.hasHeader('content-language')) reply.header('content-language', used)
  if (vary !== undefined) addVary(reply, ...vary)
}
