import { types } from 'node:util'

/** A promise that is under way. One with a `then` of its own may be a query that starts only when it is awaited. */
export function isRunningPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise && value.then === Promise.prototype.then && types.isPromise(value)
}

/** Keeps a promise from ending the process. It is for one whose failure is reported later, or in another way. */
export function ignoreRejection(value: unknown): void {
  if (isRunningPromise(value)) value.catch(ignore)
}

function ignore(): void {}
