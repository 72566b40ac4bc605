// An unhandled rejection crashes Node. The views plugin handles promises in the data that it renders. These functions
// cover data that is not rendered straight away, or that never reaches views.
import { Readable } from 'node:stream'
import {
  findAbortSignal,
  findAllPromises,
  findPromisesInData,
  ignoreRejection,
  isAborted,
  isCausedByAbort,
} from '@pagewright/core'
import type { FastifyReply } from 'fastify'

/** Marks the promises in `data` as handled. Code that awaits one later still gets its error. */
export function suppressRejections<T>(data: T): T {
  findPromisesInData(data, { add: ignoreRejection })
  // A stream that fails before Fastify gets it would crash Node too. Fastify still finds it failed.
  if (data instanceof Readable && data.listenerCount('error') === 0) data.on('error', () => {})
  return data
}

export function logRejections(data: unknown, { log }: FastifyReply): void {
  function report(err: unknown): void {
    if (!isCausedByAbort(err)) log.error({ err }, 'A promise in the data of a page was rejected.')
  }
  findPromisesInData(data, { add: (promise) => void promise.catch(report) })
}

/**
 * A driver may answer an abort only later, with an error of its own that nothing ties to the signal. So when the visitor
 * leaves, every promise in the data of a page that took the signal gets a handler.
 */
export function suppressAfterAbort(data: unknown, { raw, log }: FastifyReply): void {
  const signal = findAbortSignal(raw)
  if (signal === undefined) return
  function report(err: unknown): void {
    if (!isCausedByAbort(err)) log.info({ err }, 'A promise in the data of a page was rejected after an abort.')
  }
  const search = () => findAllPromises(data, { add: (promise) => void promise.catch(report) })
  if (isAborted(raw)) search()
  else signal.addEventListener('abort', search)
}
