import type { Readable } from 'node:stream'
import { BodySizeError, IncompleteError } from '../errors.ts'
import { formatSize } from '../limits.ts'
import { ByteBuffer } from './bytes.ts'
import { pumpInflated, type SizeLimit } from './inflate.ts'
import { type Consumer, pump } from './pump.ts'

/** The stream of a body, and what the request's headers say about it. */
export interface Payload {
  stream: Readable
  length?: number
  /** The value of `Content-Encoding`. */
  coding?: string
  /** Receives a copy of the whole body once it has arrived, for `request.rawBody`. */
  keep?: (bytes: Buffer) => void
}

/** Passes the decompressed body to `consume` chunk by chunk, and throws at the first chunk that exceeds the limit. */
export async function readChunks(payload: Payload, limit: SizeLimit, consume: Consumer): Promise<void> {
  const { stream, length, keep } = payload
  const copy = keep && new ByteBuffer()
  let size = 0
  const take: Consumer = (chunk) => {
    size += chunk.length
    if (size > limit.bytes) throw limit.exceeded()
    copy?.add(chunk)
    return consume(chunk)
  }

  const coding = payload.coding?.trim().toLowerCase()
  if (coding && coding !== 'identity') await pumpInflated(stream, coding, limit, take)
  else {
    if (length !== undefined && length > limit.bytes) throw limit.exceeded()
    await pump(stream, take)
    if (length !== undefined && length !== size) {
      throw new IncompleteError(`it has ${size} bytes, and its Content-Length is ${length}`)
    }
  }
  if (copy) keep(copy.join())
}

/** Reads the whole body into memory. */
export async function readAll(payload: Payload, bodySize: number): Promise<Buffer> {
  const bytes = new ByteBuffer()
  const limit = { bytes: bodySize, exceeded: () => new BodySizeError('The body', formatSize(bodySize)) }
  await readChunks(payload, limit, (chunk) => bytes.add(chunk))
  return bytes.join()
}
