// Node ends the process for a promise that is rejected while nothing waits for it. A template gets to the promises in
// its data late or never, so we wait for them all, and log the failures that no template saw.
import { ignoreRejection, type PromiseWatcher } from '@pagewright/core'

/** The part of a logger that views use. */
export interface Log {
  error(details: { err: unknown }, message: string): void
}

const watched = new WeakSet<object>()
/** The promises that a template awaited or printed, and the errors that a render failed with. */
const observed = new WeakSet<object>()

/** Logs the failure of `promise` once, unless a template has seen it by the time that `waitForEnd` is done. */
export function logIfUnobserved(promise: Promise<unknown>, log: Log, waitForEnd?: () => unknown): void {
  if (watched.has(promise)) return
  watched.add(promise)
  promise
    .catch(async (err) => {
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
