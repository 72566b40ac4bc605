import { ignoreRejection, isThenable } from '@pagewright/core'
import { AsyncError } from './errors.ts'

/** A function that has a `then` property does not count: templates treat it like any other function. */
export function isThenableObject(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && isThenable(value)
}

/**
 * Throws if `value` is a promise. Synchronous code would otherwise mistake it for an empty object. `source` starts the
 * error message, and says where the promise came from.
 */
export function refusePromise<T>(value: T, source: string, advice: string): T {
  if (!isThenableObject(value)) return value
  ignoreRejection(value)
  throw new AsyncError(`${source} a promise. ${advice} See docs/reference/views.md#async.`)
}
