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

export function parseAccept(header: string): Preference[] {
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
