import { toWellFormed } from '@pagewright/core'
import iconv from 'iconv-lite'

/** The standard name of a charset, in lower case. */
export function findCharset(label: string | undefined): string | undefined {
  try {
    return label ? new TextDecoder(label).encoding : undefined
  } catch {
    return undefined
  }
}

export function findCharsetParameter(contentType: string | undefined): string | undefined {
  return findCharset(/charset\s*=\s*["']?([^\s"';]+)/i.exec(contentType ?? '')?.[1])
}

export function detectBom(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 3)
  if (start === 'efbbbf') return 'utf-8'
  if (start.startsWith('fffe')) return 'utf-16le'
  return start.startsWith('feff') ? 'utf-16be' : undefined
}

export function decodeText(bytes: Buffer, charset: string): string {
  const decoder = new TextDecoder(charset)
  // Without `stream`, some versions of Node decode Windows-1252 as Latin-1, which has no `€`.
  return decoder.decode(bytes, { stream: true }) + decoder.decode()
}

/** The charset in which a form is sent. It is never UTF-16. */
export function toOutputCharset(charset: string): string {
  return charset.startsWith('utf-16') || !iconv.encodingExists(charset) ? 'utf-8' : charset
}

/** A character that the charset lacks is sent as a character reference, such as `&#9731;`. */
export function encodeText(text: string, charset: string): Buffer {
  if (charset === 'utf-8') return Buffer.from(text)
  const canEncode = (char: string) => char !== '\uFFFD' && iconv.decode(iconv.encode(char, charset), charset) === char
  const chars = Array.from(toWellFormed(text), (char) => (canEncode(char) ? char : `&#${char.codePointAt(0)};`))
  return iconv.encode(chars.join(''), charset)
}

/** The name as the Encoding standard spells it, which `_charset_` sends. */
export function formatCharset(charset: string): string {
  if (/^(windows|gb18030|mac|x-)/.test(charset)) return charset
  return { shift_jis: 'Shift_JIS', big5: 'Big5' }[charset] ?? charset.toUpperCase()
}
