import { UTF_8 } from '../text/charset.ts'
import { percentDecode } from '../text/percent.ts'

/** Visits each `name=value` of URL-encoded text, still encoded. */
export function eachPair(text: string, visit: (name: string, value: string) => void): void {
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf('&', start)
    if (end === -1) end = text.length
    if (end === start) continue

    const pair = text.slice(start, end)
    const equals = pair.indexOf('=')
    if (equals === -1) visit(pair, '')
    else visit(pair.slice(0, equals), pair.slice(equals + 1))
  }
}

/** A browser fills a hidden field named `_charset_` with the charset in which it sends the form. */
export function charsetField(text: string): string | undefined {
  if (!text.includes('_charset_=')) return undefined
  const label = /(?:^|&)_charset_=([^&]+)/.exec(text)?.[1]
  return label && percentDecode(label).toString('latin1')
}

/**
 * Decodes a name or a value whose characters are one byte each. `decode` turns bytes into text where the quick way for
 * UTF-8 will not do, and so decides what becomes of bytes that are not valid.
 */
export function decodeComponent<Failure>(
  binary: string,
  charset: string,
  decode: (bytes: Buffer, charset: string) => string | Failure,
): string | Failure {
  if (!/[%+\x80-\xff]/.test(binary) && charset === UTF_8) return binary
  const spaced = binary.includes('+') ? binary.replaceAll('+', ' ') : binary
  if (charset === UTF_8 && !/[\x80-\xff]/.test(binary)) {
    try {
      return decodeURIComponent(spaced)
    } catch {
      // A stray `%`, as in `100%`, is text. Only the bytes can tell that from a broken character.
    }
  }
  return decode(percentDecode(spaced), charset)
}
