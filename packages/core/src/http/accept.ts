// Content negotiation: the headers `Accept` and `Accept-Language`.

/** One entry of either header. */
interface Preference {
  /** The media type or language tag, without parameters. */
  readonly value: string
  readonly quality: number
}

/** Browsers send fewer than ten. */
const MAX_ENTRIES = 50
const QUALITY = /;\s*q\s*=\s*"?(\d*\.?\d+)/i

function parseAccept(header: string): Preference[] {
  return header.split(',', MAX_ENTRIES).map((entry) => ({
    value: (entry.split(';', 1)[0] as string).trim(),
    quality: Math.min(1, Number(QUALITY.exec(entry)?.[1] ?? 1)),
  }))
}

/**
 * Returns whether an `Accept` header prefers HTML or JSON, or `undefined` if it has no preference, as with only a
 * wildcard.
 */
export function negotiateFormat(header = ''): 'html' | 'json' | undefined {
  // The usual headers: none, and that of a browser.
  if (header === '') return undefined
  if (header.startsWith('text/html,')) return 'html'

  const preferences = parseAccept(header.toLowerCase())
  const find = (value: string) => preferences.find((each) => each.value === value)?.quality
  const jsonTypes = preferences.filter(({ value }) => value.includes('json')).map(({ quality }) => quality)

  const namedHtml = find('text/html')
  const namedJson = jsonTypes.length > 0 ? Math.max(...jsonTypes) : undefined
  const html = namedHtml ?? find('text/*') ?? find('*/*') ?? 0
  const json = namedJson ?? find('application/*') ?? find('*/*') ?? 0

  if (namedHtml !== undefined) return html > 0 && html >= json ? 'html' : 'json'
  return namedJson !== undefined && json > 0 && json >= html ? 'json' : undefined
}

const LANGUAGE_TAG = /^[a-z]{2,8}(?:-[a-z\d]{1,8})*$/i

/**
 * Picks the best of `offered` for an `Accept-Language` header. Without `offered`, returns the visitor's first choice.
 */
export function negotiateLanguage(header: string, offered?: readonly string[]): string | undefined {
  const wanted = parseAccept(header).filter(({ value, quality }) => quality > 0 && LANGUAGE_TAG.test(value))
  for (const { value: tag } of wanted.sort((a, b) => b.quality - a.quality)) {
    if (offered === undefined) return tag
    const language = getLanguage(tag)
    const match =
      offered.find((locale) => locale.toLowerCase() === tag.toLowerCase()) ??
      offered.find((locale) => locale.toLowerCase() === language) ??
      offered.find((locale) => getLanguage(locale) === language)
    if (match) return match
  }
  return undefined
}

/** Returns the language of a locale, such as `de` for `de-AT` or `de_AT`. */
export function getLanguage(locale: string): string {
  return (locale.split(/[-_]/, 1)[0] as string).toLowerCase()
}
