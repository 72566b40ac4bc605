import { ignoreRejection, type Translate, truncate } from '@pagewright/core'
import type { Catalogs } from './catalogs/catalogs.ts'
import { UnknownKeyError } from './errors.ts'
import { type Format, MessageFormatter } from './message/format.ts'
import { ignoreRejections } from './message/values.ts'

export interface TranslatorOptions {
  readonly timeZone: string
  readonly development: boolean
  readonly log: { error(details: { err: unknown }, message: string): void }
}

/** A key may come from a visitor, so only this many different mistakes are remembered and logged. */
const MAX_LOGGED = 1000

/** Finds a message and fills it in. A mistake throws in development. In production it is logged, and the page goes on. */
export class Translator {
  readonly #catalogs: Catalogs
  readonly #formatter: MessageFormatter
  readonly #options: TranslatorOptions
  readonly #logged = new Set<string>()
  readonly #byLocale = new Map<string, { markup: Translate; text: Translate }>()

  constructor(catalogs: Catalogs, options: TranslatorOptions) {
    this.#catalogs = catalogs
    this.#formatter = new MessageFormatter(options.timeZone, (error) => this.#report(error))
    this.#options = options
  }

  /** `locale` must be one of the locales on offer. */
  getTranslate(locale: string, asText = false): Translate {
    const { markup, text } = this.#byLocale.get(locale) ?? this.#addLocale(locale)
    return asText ? text : markup
  }

  #addLocale(locale: string) {
    // Only the keys of the catalogues are kept. V8 finds a key that is written in code faster here than in a `Map`.
    const formats: Record<string, Format> = Object.create(null)
    const create =
      (asText: boolean): Translate =>
      (key, values) => {
        let format = typeof key === 'string' ? formats[key] : undefined
        if (format === undefined) {
          const message = this.#catalogs.find(locale, key)
          if (message === undefined) return this.#reportUnknown(key, values)
          format = formats[key] = this.#formatter.prepare(message, locale)
        }
        return format(values, asText)
      }
    const functions = { markup: create(false), text: create(true) }
    this.#byLocale.set(locale, functions)
    return functions
  }

  #reportUnknown(key: string, values: object | undefined): string {
    ignoreRejections(values)
    ignoreRejection(key)
    this.#report(new UnknownKeyError(JSON.stringify(truncate(String(key), 200)), this.#catalogs.mainFile))
    return String(key ?? '')
  }

  #report(err: Error): void {
    if (this.#options.development) throw err
    if (this.#logged.has(err.message) || this.#logged.size >= MAX_LOGGED) return
    this.#logged.add(err.message)
    this.#options.log.error({ err }, err.message)
  }
}
