/** Locales come from visitors, so there has to be an end. */
const MAX_FORMATS = 500
/** Of a locale, and of options as JSON. */
export const MAX_KEY_LENGTH = 500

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
    if (!isSmall(locale) || !isSmall(key)) return format
    if (++this.#size > MAX_FORMATS) {
      this.#byLocale.clear()
      this.#size = 1
    }
    // A string that was cut from a longer one, such as a request's body, keeps all of that alive. Its copy does not.
    const formats = this.#byLocale.get(locale) ?? new Map()
    this.#byLocale.set(structuredClone(locale), formats.set(structuredClone(key), format))
    return format
  }
}

function isSmall(key: unknown): boolean {
  return typeof key === 'string' ? key.length <= MAX_KEY_LENGTH : key === undefined || typeof key === 'number'
}
