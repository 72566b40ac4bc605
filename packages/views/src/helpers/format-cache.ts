/** Locales can come from visitors, so the cache must be bounded. */
const MAX_FORMATS = 500
/** The longest locale, and the longest options as JSON, that are cached. */
export const MAX_KEY_LENGTH = 500

/** Caches `Intl` formats by locale and options, because they are slow to create. */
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
    if (!isSmall(locale) || !isSmall(key)) return format
    if (++this.#size > MAX_FORMATS) {
      this.#byLocale.clear()
      this.#size = 1
    }
    // In V8 a substring keeps its parent string alive, which could be a whole request body. A clone does not.
    const formats = this.#byLocale.get(locale) ?? new Map()
    this.#byLocale.set(structuredClone(locale), formats.set(structuredClone(key), format))
    return format
  }
}

function isSmall(key: unknown): boolean {
  return typeof key === 'string' ? key.length <= MAX_KEY_LENGTH : key === undefined || typeof key === 'number'
}
