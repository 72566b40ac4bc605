// How views, pages, forms and validation use the i18n plugin, if it is registered.

/** The i18n plugin decorates the app and its requests with a `Localization` under this symbol. */
export const LOCALIZATION: unique symbol = Symbol.for('pagewright.localization')

export type Translate = (key: string, values?: object) => string

export interface Localization {
  /** The first one is the default. */
  readonly locales: readonly [string, ...string[]]
  /** `request.locale`. Reading it also gives the response its `Content-Language` and `Vary`. */
  getLocale(request: object): string
  /** Sets `request.locale`. */
  setLocale(request: object, locale: string): void
  /** Returns the closest of `locales`, as `de` is for `de-CH`. If none has its language, returns the first. */
  matchLocale(locale: string | undefined): string
  /** Registers a function that finds a locale in a URL. What it finds comes before every other source. */
  addUrlReader(read: (url: string) => string | undefined): void
  /** Returns the locale of the catalogue that has this message for `locale`, which may be a fallback. */
  findCatalog(locale: string, key: string): string | undefined
  /** The result is `Markup` if a value or a tag gives markup, unless `asText` is set. Otherwise it is plain text. */
  translate(locale: string, key: string, values?: object, asText?: boolean): string
  /** `translate` for one locale, which is matched only once. */
  getTranslate(locale: string, asText?: boolean): Translate
}

/** `holder` is an app or a request. */
export function findLocalization(holder: object | undefined): Localization | undefined {
  return (holder as { [LOCALIZATION]?: Localization } | undefined)?.[LOCALIZATION]
}

/** Returns `request.locale`, but not a property of that name that the app or another plugin has added. */
export function findRequestLocale(request: object | undefined): string | undefined {
  return request && findLocalization(request)?.getLocale(request)
}

/** Translates `text` if it is the key of a message. Validation messages may be either keys or final text. */
export function translateIfKey(request: object | undefined, text: string, values?: object): string | undefined {
  const localization = findLocalization(request)
  if (localization === undefined) return undefined
  const locale = localization.getLocale(request as object)
  return localization.findCatalog(locale, text) ? localization.translate(locale, text, values) : undefined
}
