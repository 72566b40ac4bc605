/** A value or a promise of it. This lets a request whose code is all synchronous finish without creating a promise. */
export type MaybePromise<T> = T | Promise<T>

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'
}

/**
 * Like `next(await value)`, but synchronous if `value` is not a promise. It only recognizes real promises, so pass a
 * value from the app through `adoptThenable` first.
 */
export function andThen<T, R>(value: MaybePromise<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** Converts a thenable, such as a query builder, to a real promise. Other values are returned unchanged. */
export function adoptThenable<T>(value: T | PromiseLike<T>): MaybePromise<T> {
  return isThenable(value) ? Promise.resolve(value) : value
}
