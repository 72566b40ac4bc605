// Node ends the process when a promise rejects without a handler. A template may await a promise in its data late or
// never, so each one gets a handler at once, and the rejections that no template observed are logged.
import { type AbortLog, ignoreRejection, isCausedByAbort, type PromiseWatcher } from '@pagewright/core'

/** The part of a logger that views use. */
export interface Log extends AbortLog {
  error(details: { err: unknown }, message: string): void
}

const watched = new WeakSet<object>()
/** The promises that a template awaited or printed, and the errors that made a render fail. */
const observed = new WeakSet<object>()

/** Logs a rejection of `promise` once, unless a template has observed it by the time `waitForEnd` settles. */
export function logIfUnobserved(promise: Promise<unknown>, log: Log, waitForEnd?: () => unknown): void {
  if (watched.has(promise)) return
  watched.add(promise)
  promise
    .catch(async (err) => {
      if (isCausedByAbort(err)) return
      await Promise.allSettled([waitForEnd?.()])
      if (observed.has(promise) || observed.has(err)) return
      log.error({ err }, 'A promise that was given to a view was rejected, and no template awaited it.')
    })
    .catch(() => {})
}

export function markObserved(value: unknown): void {
  if (typeof value === 'object' && value !== null) observed.add(value)
}

export const IGNORE_REJECTIONS: PromiseWatcher = { add: ignoreRejection }
