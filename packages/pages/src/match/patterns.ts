import type { Page, Segment } from '../page/page.ts'
import type { LocalePrefix } from './locale-prefix.ts'
import { countSegments } from './params.ts'

/** Characters that cannot be in a route pattern: `*` is the router's wildcard, and `?` and `#` end the path. */
const UNROUTABLE = /[*?#]/
/** Characters that a URL can encode in more than one way, while a route pattern matches only one of the ways. */
const AMBIGUOUS = /[$&+,:;=@*?#]|\P{ASCII}/u

/** The length of the longest `int` without leading zeros, even with each of its characters percent-encoded. */
const LONGEST_INT = 3 * String(Number.MIN_SAFE_INTEGER).length

const formatParam = (name: string) => `:${name.replace(/\W/g, '_')}`

export function formatRouterPath(path: readonly Segment[]): string {
  return path.map(({ text, isCapture }) => `/${isCapture ? formatParam(text) : text.replaceAll(':', '::')}`).join('')
}

/** Lists a page's route patterns without the prefix. Each optional parameter adds one. */
export function listRoutePatterns(page: Page): string[] {
  if (page.path.some(({ text }) => UNROUTABLE.test(text))) return []
  const patterns = [formatRouterPath(page.path)]
  for (const { name, count } of page.trailingParams)
    patterns.push(`${patterns.at(-1)}/${count === 'rest' ? '*' : formatParam(name)}`)
  return patterns.slice(countSegments(page).min)
}

/**
 * Returns a wildcard pattern for the URLs of a page that its ordinary patterns miss: those with a segment longer than
 * Fastify's `maxParamLength`, or with a character encoded differently. Returns `undefined` if the page has no such
 * URLs.
 */
export function getFallbackWildcard(page: Page, maxParamLength: number): string | undefined {
  const isAmbiguous = page.path.some(({ text, isCapture }) => !isCapture && AMBIGUOUS.test(text))
  if (!isAmbiguous && takesOnlyIntegers(page) && maxParamLength >= LONGEST_INT) return undefined
  const firstInexact = page.path.findIndex(({ text, isCapture }) => isCapture || AMBIGUOUS.test(text))
  if (firstInexact !== -1) return `${formatRouterPath(page.path.slice(0, firstInexact))}/*`
  return page.trailingParams.some(({ count }) => count !== 'rest') ? `${formatRouterPath(page.path)}/*` : undefined
}

export function takesOnlyIntegers({ params }: Page): boolean {
  return params.length > 0 && params.every(({ type }) => type === 'int')
}

/**
 * The pattern of the locale's segment, or `undefined` for a site without one. The router tries a parameter with a regular
 * expression before a plain one, so `/de/about` is not taken by the app's `/:user/:repo`.
 */
export function formatLocalePattern(localePrefix: LocalePrefix | undefined): string | undefined {
  const locales = localePrefix?.locales ?? []
  // A router that ignores case has lower-cased the URL.
  const spellings = new Set(locales.flatMap((locale) => [locale, locale.toLowerCase()]))
  return locales.length > 0 ? `/:locale(${[...spellings].join('|')})` : undefined
}

/** Splits a Fastify route prefix into segments. */
export function parsePrefix(prefix: string): Segment[] {
  return prefix
    .split('/')
    .filter(Boolean)
    .map((part) => {
      const name = /(?<!:):(\w+)/.exec(part)?.[1]
      return name === undefined
        ? { text: part.replaceAll('::', ':'), isCapture: false }
        : { text: name, isCapture: true }
    })
}
