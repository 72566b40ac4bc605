/** The most bytes that one UTF-16 unit can take, which is as `&amp;`. */
export const MAX_BYTES_PER_UNIT = 5

/** For each ASCII character, the four bytes after the `&` of its entity, or 0 if it needs none. `&lt;` has only three. */
const ENTITIES = new Int32Array(128)
for (const [character, entity] of Object.entries({ '"': '#34;', '&': 'amp;', "'": '#39;', '<': 'lt;\0', '>': 'gt;\0' }))
  ENTITIES[character.charCodeAt(0)] = Buffer.from(entity).readInt32LE()

/** What `encodeEscaped` returns in place of the end, if `endsInHalfPair(text)`. */
export const HALF_PAIR = -1

/** Writes `text` at `start` as UTF-8, escaped as by `escapeHtml`, and returns the end. There must be room for it. */
export function encodeEscaped(text: string, view: DataView, start: number): number {
  const { length } = text
  let at = start
  let index = 0
  // Most text needs no change, and goes in four characters at a time.
  for (; index + 4 <= length; index += 4, at += 4) {
    const a = text.charCodeAt(index)
    const b = text.charCodeAt(index + 1)
    const c = text.charCodeAt(index + 2)
    const d = text.charCodeAt(index + 3)
    const word = a | (b << 8) | (c << 16) | (d << 24)
    if ((a | b | c | d) >= 0x80 || needsEscaping(word)) break
    view.setInt32(at, word, true)
  }
  for (; index < length; index++) {
    const code = text.charCodeAt(index)
    if (code < 0x80 && getEntity(code) === 0) {
      view.setUint8(at++, code)
      continue
    }
    if (isHighSurrogate(code) && index === length - 1) return HALF_PAIR
    const point = isHighSurrogate(code) ? (text.codePointAt(index) as number) : code
    if (point > 0xffff) index++
    at = encodeSpecial(point, view, at)
  }
  return at
}

/** The most bytes that `encodeInteger` writes. */
export const MAX_DIGITS = 10

/** Writes a whole number from 0 to 2³¹ - 1, without making a string of it, and returns the end. */
export function encodeInteger(value: number, view: DataView, start: number): number {
  let end = start + 1
  for (let rest = value; rest >= 10; rest = (rest / 10) | 0) end++
  for (let at = end, rest = value; at > start; rest = (rest / 10) | 0) view.setUint8(--at, 0x30 + (rest % 10))
  return end
}

/**
 * Tests four ASCII bytes at once. Each XOR makes a byte zero if it is one of `"&`, `'` or `<>`, whose pairs differ in
 * one bit. Subtracting 1 from each byte then sets the top bit of any that was zero.
 */
function needsEscaping(word: number): boolean {
  const quoteOrAmpersand = (word | 0x04040404) ^ 0x26262626
  const apostrophe = word ^ 0x27272727
  const bracket = (word | 0x02020202) ^ 0x3e3e3e3e
  return (((quoteOrAmpersand - 0x01010101) | (apostrophe - 0x01010101) | (bracket - 0x01010101)) & 0x80808080) !== 0
}

function getEntity(code: number): number {
  return ENTITIES[code] as number
}

function encodeSpecial(point: number, view: DataView, at: number): number {
  if (point >= 0x800) return encodeLarge(point, view, at)
  if (point >= 0x80) {
    view.setUint16(at, 0xc080 | ((point << 2) & 0x1f00) | (point & 0x3f))
    return at + 2
  }
  const entity = getEntity(point)
  view.setUint8(at, 0x26)
  view.setInt32(at + 1, entity, true)
  return at + (entity >>> 24 === 0 ? 4 : 5)
}

/** Writes a code point of three or four bytes. Half of a surrogate pair becomes U+FFFD, as it does in `Buffer.from`. */
function encodeLarge(point: number, view: DataView, at: number): number {
  const tail = 0x8080 | ((point << 2) & 0x3f00) | (point & 0x3f)
  if (point > 0xffff) {
    view.setUint16(at, 0xf080 | ((point >>> 10) & 0x700) | ((point >>> 12) & 0x3f))
    view.setUint16(at + 2, tail)
    return at + 4
  }
  if (point >>> 11 === 0x1b) return encodeLarge(0xfffd, view, at)
  view.setUint8(at, 0xe0 | (point >>> 12))
  view.setUint16(at + 1, tail)
  return at + 3
}

/** Whether the next text that is printed could complete this one's last character. */
export function endsInHalfPair(text: string): boolean {
  return text.length > 0 && isHighSurrogate(text.charCodeAt(text.length - 1))
}

function isHighSurrogate(code: number): boolean {
  return code >>> 10 === 0x36
}
