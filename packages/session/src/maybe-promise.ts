import { types } from 'node:util'

export type MaybePromise<T> = T | Promise<T>

export function isPromise<T>(value: MaybePromise<T>): value is Promise<T> {
  return typeof (value as Promise<T> | undefined)?.then === 'function'
}

/** Goes on at once unless there is something to wait for, so that a synchronous store keeps a request synchronous. */
export function andThen<T, U>(value: MaybePromise<T>, next: (value: T) => MaybePromise<U>): MaybePromise<U> {
  return isPromise(value) ? value.then(next) : next(value)
}

/** For a value that is being refused: nothing will await the promises in it, and a rejection would end the process. */
export function ignoreRejections(root: unknown): void {
  const found = new Set([root])
  for (const value of found) {
    if (types.isPromise(value)) value.catch(() => {})
    if (typeof value !== 'object' || value === null || types.isProxy(value) || ArrayBuffer.isView(value)) continue
    // An instance of a class may lead to the whole app.
    if (!Array.isArray(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype)) continue
    for (const property of Object.values(Object.getOwnPropertyDescriptors(value))) found.add(property.value)
  }
}
