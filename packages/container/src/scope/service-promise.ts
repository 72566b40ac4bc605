/**
 * The promise of a per-request service. It records whether it was awaited, so that an error nobody saw can be logged.
 */
export class ServicePromise<T> extends Promise<T> {
  isAwaited = false

  static override get [Symbol.species]() {
    return Promise
  }

  /** Wraps a promise, and marks it as handled so that a rejection cannot crash the process before it is awaited. */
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
