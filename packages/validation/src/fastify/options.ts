import { isPlainObject } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { expectSync } from '../errors.ts'
import { negotiatorOf } from '../messages/negotiate.ts'
import { type Catalogs, type MessageOptions, translatorOption } from '../messages/options.ts'
import { BUILT_IN_LOCALES } from '../messages/translate.ts'
import { func, isTextTable, locale, Option, positive, settle } from '../options/option.ts'

export interface ValidationOptions extends MessageOptions {
  /** The language for a visitor who accepts none on offer. The default is `en`. */
  locale?: string | undefined
  /** The languages on offer: by default the built-in ones and those of `catalogs`, or with a `translator` any. */
  locales?: readonly string[] | undefined
  /** Picks the language ahead of `Accept-Language`, say from a session. */
  localeOf?: ((request: FastifyRequest) => string | undefined) | undefined
}

export type WordingFor = (request: FastifyRequest) => MessageOptions

const OPTIONS = {
  locale: locale.or('en'),
  locales: new Option<string[]>('a list of locales', (value) => Array.isArray(value) && value.every(locale.accepts)),
  localeOf: func<NonNullable<ValidationOptions['localeOf']>>('a function of the request'),
  translator: translatorOption,
  catalogs: new Option<Catalogs>(
    'an object of messages for each locale',
    (value) => isPlainObject(value) && Object.values(value).every(isTextTable),
  ),
  messageLength: positive,
}

export function wordingOf(given: ValidationOptions, markVaried: (request: FastifyRequest) => void): WordingFor {
  // These three are for Fastify's register().
  const { prefix: _, logLevel: __, logSerializers: ___, ...own } = given as Record<string, unknown>
  const {
    locale: fallback,
    locales,
    localeOf,
    translator,
    catalogs,
    messageLength,
  } = settle('the validation plugin', OPTIONS, own)
  const offered = locales ?? (translator ? undefined : [...Object.keys(catalogs ?? {}), ...BUILT_IN_LOCALES])
  const negotiate = negotiatorOf(offered)
  const hasChoice = offered?.some((name) => name !== fallback) ?? true

  function negotiateFor(request: FastifyRequest): string {
    if (hasChoice) markVaried(request)
    return negotiate(request.headers['accept-language']) || fallback
  }

  /** A class with a getter, so that valid input never pays for choosing a language. */
  class Wording implements MessageOptions {
    readonly translator = translator
    readonly catalogs = catalogs
    readonly messageLength = messageLength
    readonly #request: FastifyRequest
    #locale: string | undefined

    constructor(request: FastifyRequest) {
      this.#request = request
    }

    get locale(): string {
      this.#locale ??= expectSync(localeOf?.(this.#request), 'localeOf()') || negotiateFor(this.#request)
      return this.#locale
    }
  }

  return (request) => new Wording(request)
}
