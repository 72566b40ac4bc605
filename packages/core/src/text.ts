/** Replaces half of a surrogate pair, as cutting an emoji leaves it, with U+FFFD. No URL can hold one. */
export function toWellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, '\uFFFD')
}

/** Ends a text that is too long with an ellipsis, and never within a surrogate pair. */
export function truncate(text: string, limit: number): string {
  return text?.length > limit ? `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…` : text
}
