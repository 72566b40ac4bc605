/** One entry of an `Accept` header, or of another in its format. */
export interface Preference {
  /** In lower case, without its parameters. */
  readonly value: string
  readonly quality: number
}

/** Browsers send fewer than ten. */
const MAX_ENTRIES = 50
const QUALITY = /;\s*q\s*=\s*"?(\d*\.?\d+)/i

export function parseAccept(header: string): Preference[] {
  return header.split(',', MAX_ENTRIES).map((entry) => ({
    value: (entry.split(';', 1)[0] as string).trim().toLowerCase(),
    quality: Math.min(1, Number(QUALITY.exec(entry)?.[1] ?? 1)),
  }))
}

/** Whether the header asks for HTML or for JSON. Gives nothing if it does not say which, as with `*` alone. */
export function negotiateFormat(header = ''): 'html' | 'json' | undefined {
  const preferences = parseAccept(header)
  const find = (value: string) => preferences.find((each) => each.value === value)?.quality
  const jsonTypes = preferences.filter(({ value }) => value.includes('json')).map(({ quality }) => quality)

  const namedHtml = find('text/html')
  const namedJson = jsonTypes.length > 0 ? Math.max(...jsonTypes) : undefined
  const html = namedHtml ?? find('text/*') ?? find('*/*') ?? 0
  const json = namedJson ?? find('application/*') ?? find('*/*') ?? 0

  if (namedHtml !== undefined) return html > 0 && html >= json ? 'html' : 'json'
  return namedJson !== undefined && json > 0 && json >= html ? 'json' : undefined
}
