import type { Readable } from 'node:stream'
import { ConsumedError, IncompleteError } from '../errors.ts'

/** Receives a chunk. It may throw to stop the reading, or return a promise to delay the next chunk. */
export type Consumer = (chunk: Buffer) => Promise<void> | void

/**
 * Passes each chunk of a stream to `consume`. Unlike `for await`, it leaves the stream open on failure, so that an
 * error response can still be sent. `toClientError` converts the stream's own errors.
 */
export function pump(source: Readable, consume: Consumer, toClientError = toIncompleteError): Promise<void> {
  return new Promise((resolve, reject) => {
    if (source.readableEnded) return reject(new ConsumedError())
    if (source.destroyed) return reject(toClientError(source.errored ?? undefined))
    let consuming = Promise.resolve()

    function fail(error: unknown) {
      source.off('data', take)
      reject(error)
    }

    function take(chunk: Buffer | string) {
      try {
        const result = consume(Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk))
        if (!result) return
        source.pause()
        consuming = result.catch(fail).then(() => void source.resume())
      } catch (error) {
        fail(error)
      }
    }

    source.on('data', take)
    source.on('end', () => {
      // An aborted HTTP/2 request also emits 'end'.
      if ('aborted' in source && source.aborted) fail(toClientError())
      // A stream can end while its last chunk is being consumed, and that chunk may yet fail.
      else consuming.then(resolve)
    })
    source.on('error', (error) => fail(toClientError(error)))
    source.on('close', () => source.readableEnded || fail(toClientError()))
    source.resume()
  })
}

/**
 * Converts a stream's error to a 400. An error that already has a status, such as one from the app's stream, is kept.
 */
export function toIncompleteError(cause?: Error): Error {
  // An app's stream can be destroyed with any value.
  if (cause && typeof cause === 'object' && 'statusCode' in cause) return cause
  return new IncompleteError(cause?.message ?? 'the connection closed', { cause })
}
