import { negotiateLanguage } from '@pagewright/core'

/** Browsers send only a few different headers, all short. Other clients can send anything, so the cache is bounded. */
const MAX_CACHED = 200
const MAX_CACHED_LENGTH = 200

/** Returns `negotiateLanguage` for a fixed list of locales, with a cache of recent headers. */
export function createNegotiator(offered?: readonly string[]): (header?: string) => string | undefined {
  const cache = new Map<string, string | undefined>()
  return (header = '') => {
    if (cache.has(header)) return cache.get(header)
    const locale = negotiateLanguage(header, offered)
    if (cache.size >= MAX_CACHED) cache.clear()
    if (header.length <= MAX_CACHED_LENGTH) cache.set(header, locale)
    return locale
  }
}
