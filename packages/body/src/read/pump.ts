import type { Readable } from 'node:stream'
import { ConsumedError, IncompleteError } from '../errors.ts'

/** Takes a chunk. It may throw to stop the reading, or return a promise to hold back the next chunk. */
export type Consumer = (chunk: Buffer) => Promise<void> | void

/**
 * Hands each chunk of a stream to `consume`. Unlike `for await`, it leaves the stream open on failure, so that the
 * client can still be told why. `explain` turns an error of the stream into one for the client.
 */
export function pump(source: Readable, consume: Consumer, explain = incomplete): Promise<void> {
  return new Promise((resolve, reject) => {
    if (source.readableEnded) return reject(new ConsumedError())
    if (source.destroyed) return reject(explain(source.errored ?? undefined))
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
      // An HTTP/2 request that is cut short ends like any other.
      if ('aborted' in source && source.aborted) fail(explain())
      // A stream can end while its last chunk is being consumed, and that chunk may yet fail.
      else consuming.then(resolve)
    })
    source.on('error', (error) => fail(explain(error)))
    source.on('close', () => source.readableEnded || fail(explain()))
    source.resume()
  })
}

/** An error that has a status already, such as one from an app's own stream, is passed on as it is. */
export function incomplete(cause?: Error): Error {
  // An app's stream can be destroyed with any value.
  if (cause && typeof cause === 'object' && 'statusCode' in cause) return cause
  return new IncompleteError(cause?.message ?? 'the connection closed', { cause })
}
