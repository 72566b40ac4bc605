/** The length of text that is escaped in one go. */
export const PIECE_LENGTH = 16_384
const ANYTHING = /^/

/**
 * Converts a long text piece by piece. V8 needs some 30 bytes for each match until a replacement is finished, so
 * millions of matches at once would fill the heap. No piece ends inside a surrogate pair or a CRLF.
 */
export function convertInPieces(text: string, convert: (piece: string) => string): string {
  if (text.length <= PIECE_LENGTH) return convert(text)
  let converted = ''
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + PIECE_LENGTH
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff || text.startsWith('\r\n', end - 1)) end--
    const piece = convert(text.slice(start, end))
    // Matching flattens a string that V8 holds as a tree of its parts.
    ANYTHING.test(piece)
    converted += piece
  }
  return converted
}

/** `text.replace()` for a text of any length. The pattern must be global, and match one character or a CRLF. */
export function replaceCharacters(text: string, pattern: RegExp, replace: (character: string) => string): string {
  if (text.length <= PIECE_LENGTH) return text.replace(pattern, replace)
  return text.search(pattern) === -1 ? text : convertInPieces(text, (piece) => piece.replace(pattern, replace))
}

/**
 * Replaces lone surrogates, which cutting an emoji in half leaves behind, with U+FFFD. They cannot be encoded in a URL.
 */
export function toWellFormed(text: string): string {
  return replaceCharacters(text, /\p{Cs}/gu, () => '\uFFFD')
}

/** Shortens text to `limit` characters, ending with an ellipsis. It never splits a surrogate pair. */
export function truncate(text: string, limit: number): string {
  return text?.length > limit ? `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…` : text
}
