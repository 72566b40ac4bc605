/** Locales come from visitors, so there has to be an end. */
const MAX_FORMATS = 500

/** Keeps `Intl` formats, which are slow to make, by their locale and options. */
export class FormatCache<Options, Format> {
  readonly #create: (locale: string | undefined, options: Options) => Format
  readonly #byLocale = new Map<string | undefined, Map<unknown, Format>>()
  #size = 0

  constructor(create: (locale: string | undefined, options: Options) => Format) {
    this.#create = create
  }

  get(locale: string | undefined, options: Options): Format {
    const key = typeof options === 'object' ? JSON.stringify(options) : options
    return this.#byLocale.get(locale)?.get(key) ?? this.#add(locale, key, this.#create(locale, options))
  }

  #add(locale: string | undefined, key: unknown, format: Format): Format {
    if (++this.#size > MAX_FORMATS) {
      this.#byLocale.clear()
      this.#size = 1
    }
    this.#byLocale.set(locale, (this.#byLocale.get(locale) ?? new Map()).set(key, format))
    return format
  }
}
