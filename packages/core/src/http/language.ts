import { parseAccept } from './accept.ts'

const LANGUAGE_TAG = /^[a-z]{2,8}(?:-[a-z\d]{1,8})*$/i

/** Languages that have more than one code. */
const ALIASES = new Map(Object.entries({ no: 'nb', nn: 'nb', nb: 'no', iw: 'he', in: 'id', tl: 'fil', fil: 'tl' }))
/** Regions that use a variant which is not their language's default. */
const SHARED_VARIANTS = [
  [/^es-(?!es|gq)[a-z]{2}$/, 'es-419'],
  [/^pt-(?!br)[a-z]{2}$/, 'pt-PT'],
] as const

/** Browsers send only a few different headers, all short. Other clients can send anything, so the cache is bounded. */
const MAX_CACHED = 200
const MAX_CACHED_LENGTH = 200

/**
 * Returns a function that picks the best of `offered` for an `Accept-Language` header, or for a single locale. Without
 * `offered`, it picks the visitor's first choice.
 */
export function createLanguageNegotiator(offered?: readonly string[]): (header?: string) => string | undefined {
  const cache = new Map<string, string | undefined>()
  return (header = '') => {
    if (cache.has(header)) return cache.get(header)
    const locale = negotiateLanguage(header, offered)
    if (cache.size >= MAX_CACHED) cache.clear()
    // In V8 a substring keeps its parent string alive. A clone does not.
    if (header.length <= MAX_CACHED_LENGTH) cache.set(structuredClone(header), locale)
    return locale
  }
}

function negotiateLanguage(header: string, offered: readonly string[] | undefined): string | undefined {
  const wanted = parseAccept(header.replaceAll('_', '-'))
    .filter(({ value, quality }) => quality > 0 && LANGUAGE_TAG.test(value))
    .sort((a, b) => b.quality - a.quality)
  for (const { value: tag } of wanted) {
    const match = offered === undefined ? tag : findClosest(tag.toLowerCase(), offered)
    if (match) return match
  }
  return undefined
}

/** Prefers the same locale, then one that it is a variant of, then any in the same script: `zh-Hant` for `zh-TW`. */
function findClosest(tag: string, offered: readonly string[]): string | undefined {
  const listIn = (language: string | undefined) => offered.filter((locale) => getLanguage(locale) === language)
  const own = listIn(getLanguage(tag))
  const related = own.length > 0 ? own : listIn(ALIASES.get(getLanguage(tag)))
  if (related.length < 2) return related[0]
  const script = findScript(tag)
  const readable = related.filter((locale) => findScript(locale) === script)
  const parents = readable.filter((locale) => `${tag}-`.startsWith(`${locale.toLowerCase()}-`))
  const [parent] = parents.sort((a, b) => b.length - a.length)
  if (parent?.includes('-')) return parent
  const shared = SHARED_VARIANTS.find(([regions]) => regions.test(tag))?.[1]
  return readable.find((locale) => locale === shared) ?? parent ?? readable[0] ?? related[0]
}

/** Returns the language of a locale, such as `de` for `de-AT` or `de_AT`. */
export function getLanguage(locale: string): string {
  return (locale.split(/[-_]/, 1)[0] as string).toLowerCase()
}

/** Returns the script in which a locale is usually written, such as `Latn`, or `undefined` if Intl does not know it. */
export function findScript(locale: string): string | undefined {
  try {
    return new Intl.Locale(locale).maximize().script
  } catch {
    return undefined
  }
}
