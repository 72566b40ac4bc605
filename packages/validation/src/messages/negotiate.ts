import { languageOf } from './translate.ts'

const RANGE = /^([a-z]{2,8}(?:-[a-z\d]{1,8})*)(?: ?; ?q=([01](?:\.\d{0,3})?))?$/i
const MAX_RANGES = 20
/** Browsers send few different headers, and short ones. Anyone else can send any. */
const MAX_REMEMBERED = 200
const MAX_REMEMBERED_LENGTH = 200

/** `negotiate` for one offer, which reads a header that it has seen lately only once. */
export function negotiatorOf(offered?: readonly string[]): (header?: string) => string | undefined {
  const known = new Map<string, string | undefined>()
  return (header = '') => {
    if (known.has(header)) return known.get(header)
    const locale = negotiate(header, offered)
    if (known.size >= MAX_REMEMBERED) known.clear()
    if (header.length <= MAX_REMEMBERED_LENGTH) known.set(header, locale)
    return locale
  }
}

/** The best of `offered` for an `Accept-Language` header. With no list on offer, the visitor's first choice. */
function negotiate(header: string, offered?: readonly string[]): string | undefined {
  const ranges = header.split(',', MAX_RANGES).flatMap((range) => {
    const [, tag, quality = 1] = RANGE.exec(range.trim()) ?? []
    return tag && Number(quality) > 0 ? { tag, quality: Number(quality) } : []
  })
  for (const { tag } of ranges.sort((a, b) => b.quality - a.quality)) {
    if (offered === undefined) return tag
    const language = languageOf(tag)
    const match =
      offered.find((locale) => locale.toLowerCase() === tag.toLowerCase()) ??
      offered.find((locale) => locale.toLowerCase() === language) ??
      offered.find((locale) => languageOf(locale) === language)
    if (match) return match
  }
  return undefined
}
