import { UTF_8 } from '../text/charset.ts'
import { decodeEscapeAt, PERCENT, percentDecode } from '../text/percent.ts'

/**
 * A name or a value after percent-decoding: a string if it is plain ASCII, and otherwise bytes in the form's charset.
 */
export type Component = string | Buffer

const SPACE = 0x20
const AMPERSAND = 0x26
const PLUS = 0x2b
/** No byte above this one has a special meaning in a form. */
const EQUALS = 0x3d
const NON_ASCII = /[\x80-\xff]/g

/** A large form is parsed in blocks of about this size, because large buffers and strings cost more per byte. */
const BLOCK = 16 * 1024

type Visitor = (name: Component, value: Component) => void

/** Visits each `name=value` of a URL-encoded form. */
export function forEachPair(form: Buffer, charset: string, visit: Visitor): void {
  if (form.length <= BLOCK) {
    visitBlock(form, charset, visit)
    return
  }
  for (let start = 0, end = 0; start < form.length; start = end) {
    end = form.indexOf(AMPERSAND, start + BLOCK)
    if (end === -1) end = form.length
    visitBlock(form.subarray(start, end), charset, visit)
  }
}

function visitBlock(block: Buffer, charset: string, visit: Visitor): void {
  const { bytes, ends } = unescapeAll(block)
  // Slicing one string is several times faster than making a string for each component.
  const text = bytes.toString('latin1', 0, ends.at(-1) ?? 0)

  let start = 0
  let nonAscii = charset === UTF_8 ? indexOfNonAscii(text, 0) : -1
  function next(end: number): Component {
    const from = start
    start = end
    if (end <= nonAscii) return text.slice(from, end)
    if (charset === UTF_8) nonAscii = indexOfNonAscii(text, end)
    return bytes.subarray(from, end)
  }
  for (let at = 0; at < ends.length; at += 2) visit(next(ends[at] as number), next(ends[at + 1] as number))
}

/** Returns the length of the text if the rest of it is ASCII. */
function indexOfNonAscii(text: string, from: number): number {
  NON_ASCII.lastIndex = from
  return NON_ASCII.test(text) ? NON_ASCII.lastIndex - 1 : text.length
}

/** Percent-decodes all names and values into one buffer, and returns the offset at which each of them ends. */
function unescapeAll(form: Buffer): { bytes: Buffer; ends: number[] } {
  const size = form.length
  const bytes = Buffer.allocUnsafe(size)
  const ends: number[] = []
  let length = 0

  for (let at = 0; at < size; at++) {
    const pairStart = at
    let nameEnd = -1
    for (; at < size; at++) {
      const byte = form[at] as number
      if (byte > EQUALS) bytes[length++] = byte
      else if (byte === PERCENT) {
        const escaped = decodeEscapeAt(form, at)
        bytes[length++] = escaped < 0 ? byte : escaped
        if (escaped >= 0) at += 2
      } else if (byte === AMPERSAND) break
      else if (byte === EQUALS && nameEnd === -1) nameEnd = length
      else bytes[length++] = byte === PLUS ? SPACE : byte
    }
    if (at > pairStart) ends.push(nameEnd === -1 ? length : nameEnd, length)
  }
  return { bytes, ends }
}

const CHARSET_FIELD = Buffer.from('_charset_=')

/** A browser fills a hidden field named `_charset_` with the charset in which it sends the form. */
export function findCharsetField(form: Buffer): string | undefined {
  if (!form.includes(CHARSET_FIELD)) return undefined
  const label = /(?:^|&)_charset_=([^&]+)/.exec(form.toString('latin1'))?.[1]
  return label && percentDecode(label).toString('latin1')
}
