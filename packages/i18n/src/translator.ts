import { findPromisesInData, ignoreRejection, truncate } from '@pagewright/core'
import type { Catalogs } from './catalogs/catalogs.ts'
import { UnknownKeyError } from './errors.ts'
import { MessageFormatter } from './message/format.ts'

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

  constructor(catalogs: Catalogs, options: TranslatorOptions) {
    this.#catalogs = catalogs
    this.#formatter = new MessageFormatter(options.timeZone, (error) => this.#report(error))
    this.#options = options
  }

  translate(locale: string, key: string, values?: object, asText = false): string {
    if (values !== undefined) findPromisesInData(values, { add: ignoreRejection })
    const message = this.#catalogs.find(locale, key)
    if (message !== undefined) return this.#formatter.format(message, locale, values, asText)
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
