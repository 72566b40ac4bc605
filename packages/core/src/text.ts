/**
 * Replaces lone surrogates, which cutting an emoji in half leaves behind, with U+FFFD. They cannot be encoded in a URL.
 */
export function toWellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, '\uFFFD')
}

/** Shortens text to `limit` characters, ending with an ellipsis. It never splits a surrogate pair. */
export function truncate(text: string, limit: number): string {
  return text?.length > limit ? `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…` : text
}
