/** Replaces half an emoji, which no URL can hold, with U+FFFD. */
export function toWellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, '\uFFFD')
}
