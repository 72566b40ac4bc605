import { isUtf8 } from 'node:buffer'
import { lazy, require } from '@pagewright/core'
import { CharsetError, quote, TextError } from '../errors.ts'

export const UTF_8 = 'utf-8'

const loadIconv = lazy((): typeof import('iconv-lite') => require('iconv-lite'))

/** Node's decoders misread some of what browsers send in these charsets, so they map to tables of iconv-lite. */
const EAST_ASIAN = new Map([
  ['big5', 'big5hkscs'],
  ['euc-jp', 'eucjp'],
  ['euc-kr', 'cp949'],
  ['gbk', 'gb18030'],
  ['shift_jis', 'shiftjis'],
])

/** The standard name of a charset, also for spellings such as `latin-1` and `utf_8`. */
export function findCharset(label: string): string | undefined {
  for (const spelling of [label, label.replaceAll('_', '-'), label.replace(/[-_]/g, '')]) {
    if (/^utf-?8$/i.test(spelling)) return UTF_8
    try {
      return new TextDecoder(spelling).encoding
    } catch {
      // The next spelling may be known.
    }
  }
  return undefined
}

/**
 * Returns the standard name of a declared charset, or `undefined` if none is declared. Throws a 415 for an unknown one.
 */
export function parseCharset(label: string | undefined): string | undefined {
  if (!label) return undefined
  const charset = findCharset(label)
  if (!charset) throw new CharsetError(quote(label))
  return charset
}

export function isUtf16(charset: string | undefined): boolean {
  return charset === 'utf-16le' || charset === 'utf-16be'
}

/**
 * Replaces UTF-16 with UTF-8. It is for text that could be read as ASCII, which cannot be UTF-16 whatever its label
 * says.
 */
export function toAsciiCompatible(charset = UTF_8): string {
  return isUtf16(charset) ? UTF_8 : charset
}

/** Returns the charset that a byte-order mark indicates, if there is one. */
export function detectBomCharset(bytes: Buffer): string | undefined {
  const start = bytes.length >= 4 ? bytes.readUInt32BE() : 0
  if (start === 0xfffe0000 || start === 0x0000feff) throw new CharsetError(quote('UTF-32'))
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return UTF_8
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined
}

/** Like `detectBomCharset`, but also detects UTF-16 by a zero byte. Use it only for formats that start with ASCII. */
export function sniffCharset(bytes: Buffer): string | undefined {
  if (bytes.length >= 2 && (bytes[0] === 0) !== (bytes[1] === 0)) return bytes[0] === 0 ? 'utf-16be' : 'utf-16le'
  return detectBomCharset(bytes)
}

/** Returns `undefined` for bytes that are not valid in the charset. */
export function tryDecode(bytes: Buffer, charset: string): string | undefined {
  if (charset === UTF_8) return isUtf8(bytes) ? bytes.toString() : undefined
  if (EAST_ASIAN.has(charset)) {
    const text = decodeLossy(bytes, charset)
    return text.includes('\uFFFD') ? undefined : text
  }
  try {
    return decodeWithNode(bytes, charset, { fatal: true })
  } catch {
    return undefined
  }
}

/** Puts U+FFFD in place of bytes that are not valid in the charset. */
export function decodeLossy(bytes: Buffer, charset: string): string {
  if (charset === UTF_8) return bytes.toString()
  const table = EAST_ASIAN.get(charset)
  return table ? loadIconv().decode(bytes, table) : decodeWithNode(bytes, charset, { fatal: false })
}

function decodeWithNode(bytes: Buffer, charset: string, { fatal }: { fatal: boolean }): string {
  const decoder = new TextDecoder(charset, { fatal, ignoreBOM: true })
  // Without `stream`, some versions of Node decode Windows-1252 as Latin-1, which has no `€`.
  return decoder.decode(bytes, { stream: true }) + decoder.decode()
}

/** Decodes a whole text, without its byte-order mark. */
export function decodeDocument(bytes: Buffer, charset: string, subject = 'The body'): string {
  const text = tryDecode(bytes, charset)
  if (text === undefined) {
    const readable = decodeLossy(bytes, charset).split('\uFFFD', 1)[0] ?? ''
    const line = readable.length - readable.replaceAll('\n', '').length + 1
    throw new TextError(`${subject}, on line ${line} after ${quote(readable.slice(-20))},`, charset)
  }
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text
}
