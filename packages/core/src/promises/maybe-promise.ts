/** A value, or a promise of it. A request whose code does not wait is answered without a promise being made. */
export type MaybePromise<T> = T | Promise<T>

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'
}

/** `next(await value)`, but at once if there is nothing to wait for. Pass the app's values through `adoptThenable`. */
export function andThen<T, R>(value: MaybePromise<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** Makes a real promise of a thenable, such as a query builder, and leaves other values alone. */
export function adoptThenable<T>(value: T | PromiseLike<T>): MaybePromise<T> {
  return isThenable(value) ? Promise.resolve(value) : value
}
