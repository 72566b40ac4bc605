export const PERCENT = 0x25
const HEX = Int8Array.from({ length: 256 }, (_, byte) => {
  const digit = Number.parseInt(String.fromCharCode(byte), 16)
  return Number.isNaN(digit) ? -1 : digit
})

/** Returns the byte for the `%XX` at this offset, or a negative number if there is no valid escape, as in `100%`. */
export function decodeEscapeAt(bytes: Buffer, at: number): number {
  if (bytes[at] !== PERCENT || at + 2 >= bytes.length) return -1
  return ((HEX[bytes[at + 1] as number] as number) << 4) | (HEX[bytes[at + 2] as number] as number)
}

/** Percent-decodes Latin-1 text, in which each character is one byte. */
export function percentDecode(binary: string): Buffer {
  const bytes = Buffer.from(binary, 'latin1')
  let length = 0
  for (let at = 0; at < bytes.length; at++) {
    const escaped = decodeEscapeAt(bytes, at)
    bytes[length++] = escaped < 0 ? (bytes[at] as number) : escaped
    if (escaped >= 0) at += 2
  }
  return bytes.subarray(0, length)
}
