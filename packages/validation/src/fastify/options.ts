import { match } from '@formatjs/intl-localematcher'

import {
  createLanguageNegotiator,
  findLocalization,
  findRequestLocale,
  type InputEncoding,
  isPlainObject,
} from '@pagewright/core'

import type { FastifyRequest } from 'fastify'
import { expectSync } from '../errors.ts'
import { type Catalogs, type MessageOptions, translatorOption } from '../messages/options.ts'
import { BUILT_IN_LOCALES } from '../messages/translate.ts'
import { func, isTextTable, locale, Option, positive, resolveOptions } from '../options/option.ts'
import type { RuleRequest, RunOptions } from '../validator/check.ts'

export interface ValidationOptions extends MessageOptions {
  /** The language for a visitor who accepts none of `locales`. The default is `en`. */
  locale?: string | undefined
  /**
   * The languages to choose from. By default these are the built-in ones and those in `catalogs`. With a `translator`,
   * the default is any language.
   */
  locales?: readonly string[] | undefined
  /** Picks the language, for example from a session. If it returns `undefined`, i18n or `Accept-Language` decides. */
  localeOf?: ((request: FastifyRequest) => string | undefined) | undefined
}

export type GetMessageOptions = (request: FastifyRequest, encoding: InputEncoding | undefined) => RunOptions
type FindLocale = (request: FastifyRequest, isWanted?: (locale: string) => boolean) => string | undefined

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

export function createRequestOptions(
  given: ValidationOptions,
  markVaried: (request: FastifyRequest) => void,
): { getMessageOptions: GetMessageOptions; findLocale: FindLocale } {
  // These three are for Fastify's register().
  const { prefix: _, logLevel: __, logSerializers: ___, ...own } = given as Record<string, unknown>
  const {
    locale: fallback,
    locales,
    localeOf,
    translator,
    catalogs,
    messageLength,
  } = resolveOptions('the validation plugin', OPTIONS, own)
  const offered = locales ?? (translator ? undefined : [...Object.keys(catalogs ?? {}), ...BUILT_IN_LOCALES])
  const negotiate = createLanguageNegotiator(offered, { match, fallback })
  const hasChoice = offered?.some((name) => name !== fallback) ?? true

  function negotiateFor(request: FastifyRequest): string {
    const fromI18n = findRequestLocale(request)
    if (fromI18n !== undefined) return locales ? negotiate(fromI18n) || fallback : fromI18n
    if (hasChoice) markVaried(request)
    return negotiate(request.headers['accept-language']) || fallback
  }

  /** `locale` is a getter, so the language is negotiated only when there is a message to write. */
  class RequestMessageOptions implements RunOptions {
    readonly translator = translator
    readonly catalogs = catalogs
    readonly messageLength = messageLength
    readonly encoding: InputEncoding | undefined
    readonly request: RuleRequest
    #locale: string | undefined

    constructor(request: FastifyRequest, encoding: InputEncoding | undefined) {
      this.encoding = encoding
      this.request = request as RuleRequest
    }

    get locale(): string {
      this.#locale ??= expectSync(localeOf?.(this.request), 'localeOf()') || negotiateFor(this.request)
      return this.#locale
    }
  }

  return {
    getMessageOptions: (request, encoding) => new RequestMessageOptions(request, encoding),
    findLocale(request, isWanted) {
      const candidates = findLocalization(request)?.locales ?? (offered && [fallback, ...offered])
      if (isWanted && candidates?.every((each) => !isWanted(each))) return undefined
      return new RequestMessageOptions(request, undefined).locale
    },
  }
}
