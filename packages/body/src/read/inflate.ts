import { finished, type Readable, type Transform } from 'node:stream'
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib'
import { CompressionError, EncodingError, quote } from '../errors.ts'
import { type Consumer, pump, toIncompleteError } from './pump.ts'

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

/** Like `pump`, for a compressed stream. It decompresses no faster than `consume` takes the result. */
export async function pumpInflated(source: Readable, coding: string, limit: SizeLimit, consume: Consumer) {
  const inflater = INFLATERS.get(coding)?.()
  if (!inflater) throw new EncodingError('Content-Encoding', quote(coding), 'one of gzip, deflate and br')

  // Endless input can decompress to nothing, so the input has a limit too. The margin allows for data that grows when
  // it is compressed.
  const maxCompressed = limit.bytes * 1.01 + 1024
  let received = 0
  const count = (chunk: Buffer) => {
    received += chunk.length
    if (received > maxCompressed) inflater.destroy(limit.exceeded())
  }
  const toClientError = (error?: Error) =>
    error && 'errno' in error ? new CompressionError(coding, error.message) : toIncompleteError(error)

  finished(source, (error) => error && inflater.destroy(toIncompleteError(error)))
  source.on('data', count).pipe(inflater)
  try {
    await pump(inflater, consume, toClientError)
  } catch (error) {
    const isEmpty = received === 0 && error instanceof CompressionError
    if (!isEmpty) throw error
  } finally {
    source.off('data', count).unpipe(inflater).resume()
    inflater.destroy()
  }
}
