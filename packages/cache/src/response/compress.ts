import { promisify } from 'node:util'
import zlib from 'node:zlib'

const MIN_BYTES = 256
const COMPRESSIBLE = /^text\/|[+/](?:json|xml|javascript)\s*(?:;|$)/i
/** Higher qualities take many times as long, for a few percent, and a visitor is waiting. */
const BROTLI_QUALITY = 6

const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff])
const MAX_STORED_BLOCK = 0xffff

export function isWorthCompressing(contentType: unknown, length: number): boolean {
  return length >= MIN_BYTES && COMPRESSIBLE.test(String(contentType))
}

/** A copy in memory of its own. A slice of a pool would keep more alive than the cache has counted. */
export function detach(bytes: Uint8Array): Buffer {
  const copy = Buffer.allocUnsafeSlow(bytes.length)
  copy.set(bytes)
  return copy
}

export async function toBrotli(body: Buffer): Promise<Buffer> {
  const { BROTLI_PARAM_QUALITY, BROTLI_PARAM_SIZE_HINT } = zlib.constants
  const params = { [BROTLI_PARAM_QUALITY]: BROTLI_QUALITY, [BROTLI_PARAM_SIZE_HINT]: body.length }
  return detach(await promisify(zlib.brotliCompress)(body, { params }))
}

export async function toGzip(body: Buffer): Promise<Buffer> {
  return detach(await promisify(zlib.gzip)(body))
}

/** Compresses a piece so that it refers to nothing before it, and ends at a byte. Anything can then follow it. */
export async function deflatePiece(piece: Buffer): Promise<Buffer> {
  return detach(await promisify(zlib.deflateRaw)(piece, { finishFlush: zlib.constants.Z_SYNC_FLUSH }))
}

/** Makes one gzip file of pieces that are already deflated, with a text between each two, which is left uncompressed. */
export function spliceGzip(pieces: readonly Buffer[], deflated: readonly Buffer[], texts: readonly string[]): Buffer {
  const chunks: Buffer[] = [GZIP_HEADER]
  let checksum = 0
  let length = 0
  function count(bytes: Buffer): void {
    // With no bytes, some versions of Node start the checksum anew.
    if (bytes.length > 0) checksum = zlib.crc32(bytes, checksum)
    length += bytes.length
  }
  for (const [index, piece] of pieces.entries()) {
    count(piece)
    chunks.push(deflated[index] as Buffer)
    const text = Buffer.from(texts[index] ?? '')
    count(text)
    for (let at = 0; at < text.length; at += MAX_STORED_BLOCK) {
      const block = text.subarray(at, at + MAX_STORED_BLOCK)
      chunks.push(startStoredBlock(block.length, false), block)
    }
  }
  const trailer = Buffer.allocUnsafe(8)
  trailer.writeUInt32LE(checksum, 0)
  trailer.writeUInt32LE(length, 4)
  return Buffer.concat([...chunks, startStoredBlock(0, true), trailer])
}

function startStoredBlock(length: number, isLast: boolean): Buffer {
  const header = Buffer.allocUnsafe(5)
  header[0] = isLast ? 1 : 0
  header.writeUInt16LE(length, 1)
  header.writeUInt16LE(length ^ 0xffff, 3)
  return header
}
