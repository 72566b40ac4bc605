/** The bytes that `%XX` escapes stand for, among characters that are one byte each. A stray `%` stays. */
export function percentDecode(binary: string): Buffer {
  const bytes = Buffer.from(binary, 'latin1')
  let length = 0
  for (let at = 0; at < binary.length; at++) {
    const escaped = binary[at] === '%' ? hexAt(binary, at + 1) * 16 + hexAt(binary, at + 2) : Number.NaN
    if (Number.isNaN(escaped)) bytes[length++] = binary.charCodeAt(at)
    else {
      bytes[length++] = escaped
      at += 2
    }
  }
  return bytes.subarray(0, length)
}

function hexAt(text: string, at: number): number {
  return Number.parseInt(text.charAt(at), 16)
}
