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
