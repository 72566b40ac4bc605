import { types } from 'node:util'

/**
 * Whether `value` is an ordinary promise. One with a custom `then` may be a lazy query, which attaching a handler would
 * start.
 */
export function isRunningPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise && value.then === Promise.prototype.then && types.isPromise(value)
}

/**
 * Marks a promise as handled, so that it cannot crash the process. Use it when the error is reported later or
 * elsewhere.
 */
export function ignoreRejection(value: unknown): void {
  if (isRunningPromise(value)) value.catch(ignore)
}

function ignore(): void {}
