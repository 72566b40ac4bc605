import { brotliDecompressSync, gunzipSync, inflateSync } from 'node:zlib'
import { quote, TestingError } from '../errors.ts'

const DECODERS = new Map<string, (bytes: Buffer) => Buffer>([
  ['gzip', gunzipSync],
  ['x-gzip', gunzipSync],
  ['deflate', inflateSync],
  ['br', brotliDecompressSync],
  ['identity', (bytes) => bytes],
])

export function decompress(bytes: Buffer, contentEncoding: string | undefined, url: URL): Buffer {
  if (!contentEncoding || bytes.length === 0) return bytes
  const codings = contentEncoding.toLowerCase().match(/[^\s,]+/g) ?? []
  try {
    return codings.reduceRight((encoded, coding) => {
      const decode = DECODERS.get(coding)
      if (!decode) throw new Error('only gzip, deflate and br are known')
      return decode(encoded)
    }, bytes)
  } catch (cause) {
    throw new TestingError(
      'PW_TESTING_ENCODING',
      `The body of ${url.pathname} cannot be read as ${quote(contentEncoding)}: ${(cause as Error).message}. Check its Content-Encoding.`,
      { cause },
    )
  }
}
