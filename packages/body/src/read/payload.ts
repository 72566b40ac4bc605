import type { Readable } from 'node:stream'
import { BodySizeError, IncompleteError } from '../errors.ts'
import { formatSize } from '../limits.ts'
import { Bytes } from './bytes.ts'
import { pumpInflated, type SizeLimit } from './inflate.ts'
import { type Consumer, pump } from './pump.ts'

/** The bytes of a body, with what its sender says of them. */
export interface Payload {
  stream: Readable
  length?: number
  /** How it is compressed. */
  coding?: string
  /** Gets a copy of all that is read. */
  copy?: Bytes
}

/** Hands the inflated body to `consume`, and stops at the first chunk that passes the limit. */
export async function readChunks(payload: Payload, limit: SizeLimit, consume: Consumer): Promise<void> {
  const { stream, length, copy } = payload
  let size = 0
  const take: Consumer = (chunk) => {
    size += chunk.length
    if (size > limit.bytes) throw limit.exceeded()
    copy?.add(chunk)
    return consume(chunk)
  }

  const coding = payload.coding?.trim().toLowerCase()
  if (coding && coding !== 'identity') return pumpInflated(stream, coding, limit, take)

  if (length !== undefined && length > limit.bytes) throw limit.exceeded()
  await pump(stream, take)
  if (length !== undefined && length !== size) {
    throw new IncompleteError(`it has ${size} bytes, and its Content-Length is ${length}`)
  }
}

/** The whole of a body that is parsed in memory. */
export async function readAll(payload: Payload, bodySize: number): Promise<Buffer> {
  const bytes = new Bytes()
  const limit = { bytes: bodySize, exceeded: () => new BodySizeError('The body', formatSize(bodySize)) }
  await readChunks(payload, limit, (chunk) => bytes.add(chunk))
  return bytes.join()
}
