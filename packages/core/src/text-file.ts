import { isUtf8 } from 'node:buffer'
import { readFileSync } from 'node:fs'

/**
 * Reads a UTF-8 or UTF-16 file, and removes any byte-order mark. For any other encoding it throws the result of
 * `createError`, which gets the first line that is not UTF-8.
 */
export function readTextFile(
  file: string,
  createError: (line: number) => Error,
  bytes: Buffer = readFileSync(file),
): string {
  const encoding = detectEncoding(bytes)
  if (encoding === 'utf-8' && !isUtf8(bytes)) {
    // A legacy code page cannot be detected reliably, and a wrong guess would put wrong letters on the page.
    const lines = bytes.toString('latin1').split('\n')
    throw createError(lines.findIndex((each) => !isUtf8(Buffer.from(each, 'latin1'))) + 1)
  }
  return new TextDecoder(encoding).decode(bytes)
}

function detectEncoding([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return 'utf-8'
}
