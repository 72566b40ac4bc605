import { convertInPieces, PIECE_LENGTH } from '../text.ts'

const SPECIAL = /[&<>"']/g

/** Escapes text for use between tags or in a quoted attribute, with the same entities as ejs. */
export function escapeHtml(text: string): string {
  SPECIAL.lastIndex = 0
  return SPECIAL.test(text) ? escapeFromFirstMatch(text) : text
}

/** Uses `test()`, which skips plain text faster than a loop and, unlike `exec()`, allocates no match. */
function escapeFromFirstMatch(text: string): string {
  if (text.length > PIECE_LENGTH) return convertInPieces(text, escapeHtml)
  let escaped = ''
  let copied = 0
  do {
    const at = SPECIAL.lastIndex - 1
    escaped += text.slice(copied, at) + toEntity(text.charCodeAt(at))
    copied = at + 1
  } while (SPECIAL.test(text))
  return escaped + text.slice(copied)
}

function toEntity(code: number): string {
  switch (code) {
    case 34:
      return '&#34;'
    case 38:
      return '&amp;'
    case 39:
      return '&#39;'
    case 60:
      return '&lt;'
    default:
      return '&gt;'
  }
}
