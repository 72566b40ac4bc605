// A page is first written as a draft: UTF-8 with a slot for each text that a tag prints. Those texts are joined
// into one string. To escape and encode that string in one pass is much faster than to do so for each text.

/** A slot is this byte, which UTF-8 never has, and then 32 bits: twice the length of its text, plus 1 to escape it. */
export const SLOT_MARK = 0xff
export const SLOT_SIZE = 5

/** Writes a slot for a text of `length` UTF-16 units, and returns the end. */
export function writeSlot(length: number, escapes: boolean, view: DataView, start: number): number {
  view.setUint8(start, SLOT_MARK)
  view.setUint32(start + 1, (length << 1) | (escapes ? 1 : 0), true)
  return start + SLOT_SIZE
}

/** The most bytes that `writeInteger` writes. */
export const MAX_DIGITS = 10

/** Writes a whole number from 0 to 2³¹ - 1, without making a string of it, and returns the end. */
export function writeInteger(value: number, view: DataView, start: number): number {
  let end = start + 1
  for (let rest = value; rest >= 10; rest = (rest / 10) | 0) end++
  for (let at = end, rest = value; at > start; rest = (rest / 10) | 0) view.setUint8(--at, 0x30 + (rest % 10))
  return end
}

/**
 * Whether the text has half a surrogate pair that a neighbour could complete, which a draft cannot hold. Its start counts
 * only if it comes first in a draft, because nothing in a draft ends with the other half.
 */
export function hasOpenPair(text: string, isFirst: boolean): boolean {
  return text.charCodeAt(text.length - 1) >>> 10 === 0x36 || (isFirst && text.charCodeAt(0) >>> 10 === 0x37)
}
