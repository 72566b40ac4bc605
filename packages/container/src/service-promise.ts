/** The promise of a per-request service. It knows whether anything has waited for it, and so has seen its failure. */
export class ServicePromise<T> extends Promise<T> {
  isAwaited = false

  static override get [Symbol.species]() {
    return Promise
  }

  /** Until something waits for it, its failure must not count as unhandled and end the process. */
  static follow<T>(promise: Promise<T>): ServicePromise<T> {
    const own = new ServicePromise<T>((resolve) => resolve(promise))
    own.catch(() => {})
    own.isAwaited = false
    return own
  }

  // biome-ignore lint/suspicious/noThenProperty: it is a promise
  override then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isAwaited = true
    return super.then(onValue, onError)
  }
}

/** A promise that is under way. One with a `then` of its own may start only when it is awaited. */
export function isRunningPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise && value.then === Promise.prototype.then
}
