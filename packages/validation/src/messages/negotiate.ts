import { negotiateLanguage } from '@pagewright/core'

/** Browsers send few different headers, and short ones. Anyone else can send any. */
const MAX_REMEMBERED = 200
const MAX_REMEMBERED_LENGTH = 200

/** `negotiate` for one offer, which reads a header that it has seen lately only once. */
export function negotiatorOf(offered?: readonly string[]): (header?: string) => string | undefined {
  const known = new Map<string, string | undefined>()
  return (header = '') => {
    if (known.has(header)) return known.get(header)
    const locale = negotiateLanguage(header, offered)
    if (known.size >= MAX_REMEMBERED) known.clear()
    if (header.length <= MAX_REMEMBERED_LENGTH) known.set(header, locale)
    return locale
  }
}
