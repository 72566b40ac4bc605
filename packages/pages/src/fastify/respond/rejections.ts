// Node ends the process when a promise rejects with no handler. Views looks after the promises in a template's data.
// These are for data that has to wait before it is rendered, or that views never gets.
import { findPromisesInData, ignoreRejection } from '@pagewright/core'
import type { FastifyReply } from 'fastify'

/** Whoever awaits one of the promises later still gets its error. */
export function holdRejections<T>(data: T): T {
  findPromisesInData(data, { add: ignoreRejection })
  return data
}

export function logRejections(data: unknown, { log }: FastifyReply): void {
  const report = (err: unknown) => log.error({ err }, 'A promise in the data of a page was rejected.')
  findPromisesInData(data, { add: (promise) => void promise.catch(report) })
}
