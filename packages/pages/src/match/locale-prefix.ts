import { toLocalUrl } from '@pagewright/core'

/** The segment that names a locale in a site's URLs. It follows the site's own prefix, and the first locale has none. */
export class LocalePrefix {
  readonly locales: readonly [string, ...string[]]
  /** How many segments come before it. */
  readonly index: number
  readonly #byLowerCase: ReadonlyMap<string, string>

  constructor(locales: readonly [string, ...string[]], index: number) {
    this.locales = locales
    this.index = index
    this.#byLowerCase = new Map(locales.map((locale) => [locale.toLowerCase(), locale]))
  }

  /** Returns the locale that the segments of a URL name, in any case. */
  find(segments: readonly string[]): string | undefined {
    return this.#byLowerCase.get(segments[this.index]?.toLowerCase() ?? '')
  }

  /** Whether the segments name `locale` as our own links do. */
  isCanonical(segments: readonly string[], locale: string): boolean {
    return segments[this.index] === locale && this.#isNeeded(segments.toSpliced(this.index, 1), locale)
  }

  /** Adds a locale to the segments of a URL that has none. */
  add(segments: readonly string[], locale = this.locales[0]): readonly string[] {
    return this.#isNeeded(segments, locale) ? segments.toSpliced(this.index, 0, locale) : segments
  }

  /** What a link has before the segment at `index`: a slash and the locale, or nothing. */
  writeBefore(segment: string | undefined, locale = this.locales[0]): string {
    return locale !== this.locales[0] || this.#byLowerCase.has(segment?.toLowerCase() ?? '') ? `/${locale}` : ''
  }

  /** The first locale is named only before a parameter that would be taken for a locale, as in `/en/de`. */
  #isNeeded(segments: readonly string[], locale: string): boolean {
    return locale !== this.locales[0] || this.find(segments) !== undefined
  }

  /** Rewrites a URL for another locale. The rest of it stays as it was written, apart from a trailing slash. */
  replace(url: string, hasLocale: boolean, locale: string): string {
    const [, path = '', rest] = /^([^?#]*)(.*)/.exec(toLocalUrl(url)) as RegExpExecArray
    const segments = path.split('/').filter(Boolean)
    if (hasLocale) segments.splice(this.index, 1)
    return `/${this.add(segments, locale).join('/')}${rest}`
  }
}
