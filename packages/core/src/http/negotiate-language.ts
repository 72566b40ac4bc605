import { parseAccept } from './accept.ts'
import { getLanguage } from './language.ts'

/** `match` of `@formatjs/intl-localematcher`, which has CLDR's data. The plugins pass it in, as core has no dependencies. */
type Match = (wanted: string[], offered: string[], fallback: string) => string

const LANGUAGE_TAG = /^[a-z]{2,8}(?:-[a-z\d]{1,8})*$/i
/** The language, script and region, which are all that CLDR compares. */
const BASE = /^(?!und\b)[a-z]{2,3}(?:-[a-z]{4})?(?:-(?:[a-z]{2}|\d{3}))?(?=-|$)/

/** Each tag is compared with every locale on offer. */
const MAX_COMPARED = 16
/** Browsers send only a few different headers, all short. Other clients can send anything, so the cache is bounded. */
const MAX_CACHED = 200
const MAX_CACHED_LENGTH = 200

interface Offer {
  readonly locale: string
  /** The locale in lower case, with hyphens. */
  readonly tag: string
  /** Its base with the likely script and region: `de` and `de-DE` are both `de-Latn-DE`. */
  readonly likely: string | undefined
}

/**
 * Returns a function that picks the best of `offered` for an `Accept-Language` header, or for a single locale. Without
 * `offered`, it picks the visitor's first choice. It gives `undefined` where the caller is to use `fallback`.
 */
export function createLanguageNegotiator(
  offered: readonly string[] | undefined,
  { match, fallback = '' }: { match?: Match; fallback?: string } = {},
): (header?: string) => string | undefined {
  const cache = new Map<string, string | undefined>()
  let offers: Offer[] | undefined

  function negotiate(header: string): string | undefined {
    const entries = parseAccept(header.replaceAll('_', '-'))
      .filter(({ value }) => LANGUAGE_TAG.test(value))
      .sort((a, b) => b.quality - a.quality)
    const wanted = entries.filter(({ quality }) => quality > 0).map(({ value }) => value)
    if (offered === undefined || entries.length === 0) return wanted[0]

    const tags = wanted.map(toTag)
    const refusals = entries.slice(wanted.length).map(({ value }) => toTag(value))
    // The more specific range decides, so `de-AT, de;q=0` accepts de-AT.
    const isRefused = (tag: string) =>
      refusals.some((range) => covers(range, tag) && !tags.some((each) => covers(range, each) && covers(each, tag)))
    offers ??= offered.map((locale) => ({ locale, tag: toTag(locale), likely: findLikely(toTag(locale)) }))
    const allowed = offers.filter(({ tag }) => !isRefused(tag))
    return (findClosest(match, tags, allowed) ?? (isRefused(toTag(fallback)) ? allowed[0] : undefined))?.locale
  }

  return (header = '') => {
    if (cache.has(header)) return cache.get(header)
    const locale = negotiate(header)
    if (cache.size >= MAX_CACHED) cache.clear()
    // In V8 a substring keeps its parent string alive. A clone does not.
    if (header.length <= MAX_CACHED_LENGTH) cache.set(structuredClone(header), locale)
    return locale
  }
}

function findClosest(match: Match | undefined, tags: readonly string[], offers: readonly Offer[]): Offer | undefined {
  const exact = offers.find(({ tag }) => tag === tags[0])
  if (exact) return exact
  const bases = tags.slice(0, MAX_COMPARED).flatMap((tag) => BASE.exec(tag)?.[0] ?? [])
  const best = match?.(bases, [...new Set(offers.flatMap(({ likely }) => likely ?? []))], 'und')
  const equals = offers.filter(({ likely }) => best !== undefined && likely === best)
  // CLDR does not match across some scripts, but the visitor's language is still closer than the default.
  const candidates = equals.length > 0 ? equals : offers
  for (const tag of tags) {
    const related = candidates.filter((offer) => getLanguage(offer.tag) === getLanguage(tag))
    const [parent] = related.filter((offer) => covers(offer.tag, tag)).sort((a, b) => b.tag.length - a.tag.length)
    if (related.length > 0) return parent ?? related[0]
  }
  return equals[0]
}

const toTag = (locale: string) => locale.toLowerCase().replaceAll('_', '-')
const covers = (range: string, tag: string) => tag === range || (tag.startsWith(range) && tag[range.length] === '-')

function findLikely(tag: string): string | undefined {
  const base = BASE.exec(tag)?.[0]
  return base && new Intl.Locale(base).maximize().baseName
}

/** Whether two locales have one language, under any of its codes. CLDR also matches Welsh with English, which is not. */
export function isSameLanguage(a: string, b: string): boolean {
  return getLanguage(a) === getLanguage(b) || toMainCode(a) === toMainCode(b)
}

function toMainCode(locale: string): string {
  const language = getLanguage(locale)
  const code = /^[a-z]{2,3}$/.test(language) ? new Intl.Locale(language).language : language
  return code === 'nb' || code === 'nn' ? 'no' : code
}
