import { languageOf } from './translate.ts'

const RANGE = /^([a-z]{2,8}(?:-[a-z\d]{1,8})*)(?: ?; ?q=([01](?:\.\d{0,3})?))?$/i
const MAX_RANGES = 20

/** The best of `offered` for an `Accept-Language` header. With no list on offer, the visitor's first choice. */
export function negotiate(header: string | undefined, offered?: readonly string[]): string | undefined {
  const ranges = (header ?? '').split(',', MAX_RANGES).flatMap((range) => {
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
