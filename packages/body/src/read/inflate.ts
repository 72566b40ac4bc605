import { finished, type Readable, type Transform } from 'node:stream'
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib'
import { CompressionError, EncodingError, quote } from '../errors.ts'
import { type Consumer, incomplete, pump } from './pump.ts'

const INFLATERS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
])

export interface SizeLimit {
  bytes: number
  exceeded(): Error
}

/** Like `pump`, for a compressed stream. It inflates no faster than `consume` takes the result. */
export async function pumpInflated(source: Readable, coding: string, limit: SizeLimit, consume: Consumer) {
  const inflater = INFLATERS.get(coding)?.()
  if (!inflater) throw new EncodingError('Content-Encoding', quote(coding), 'one of gzip, deflate and br')

  // Input can go on for ever and inflate to nothing. The margin is for data that grows when it is compressed.
  const most = limit.bytes * 1.01 + 1024
  let received = 0
  const count = (chunk: Buffer) => {
    received += chunk.length
    if (received > most) inflater.destroy(limit.exceeded())
  }
  const explain = (error?: Error) =>
    error && 'errno' in error ? new CompressionError(coding, error.message) : incomplete(error)

  finished(source, (error) => error && inflater.destroy(incomplete(error)))
  source.on('data', count).pipe(inflater)
  try {
    await pump(inflater, consume, explain)
  } catch (error) {
    const isEmpty = received === 0 && error instanceof CompressionError
    if (!isEmpty) throw error
  } finally {
    source.off('data', count).unpipe(inflater).resume()
    inflater.destroy()
  }
}
