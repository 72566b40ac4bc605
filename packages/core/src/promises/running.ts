import { types } from 'node:util'
import { runInThisContext } from 'node:vm'
import { lazy } from '../lazy.ts'

/** Under Jest, a promise from one of Node's modules has the `then` of another realm. */
const getNodesThen = /* @__PURE__ */ lazy((): unknown => runInThisContext('Promise.prototype.then'))

/**
 * Whether `value` is an ordinary promise. One with a custom `then` may be a lazy query, which attaching a handler would
 * start.
 */
export function isRunningPromise(value: unknown): value is Promise<unknown> {
  return (
    value instanceof Promise &&
    (value.then === Promise.prototype.then || value.then === getNodesThen()) &&
    types.isPromise(value)
  )
}

/**
 * Marks a promise as handled, so that it cannot crash the process. Use it when the error is reported later or
 * elsewhere.
 */
export function ignoreRejection(value: unknown): void {
  if (isRunningPromise(value)) value.catch(ignore)
}

function ignore(): void {}
