import { AsyncError } from '../errors.ts'

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as PromiseLike<unknown>).then === 'function'
}

/** For a promise that is awaited later: until then, its failure must not count as unhandled and end the process. */
export function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {})
  return promise
}

/** What `include()` and its kin give for a template that has to wait. Print it, or await it. */
export class Pending<T> {
  readonly #promise: Promise<T>
  #isObserved = false

  constructor(promise: Promise<T>) {
    this.#promise = awaitedLater(promise)
  }

  // biome-ignore lint/suspicious/noThenProperty: being awaited is its purpose
  then<A = T, B = never>(onValue?: (value: T) => A, onError?: (error: unknown) => B): Promise<A | B> {
    this.#isObserved = true
    return this.#promise.then(onValue, onError)
  }

  catch<B>(onError: (error: unknown) => B): Promise<T | B> {
    return this.then(undefined, onError)
  }

  /** Waits for the end. It fails only if no template code is there to see the failure. */
  async settle(): Promise<void> {
    try {
      await this.#promise
    } catch (error) {
      if (!this.#isObserved) throw error
    }
  }

  [Symbol.toPrimitive](): never {
    throw new AsyncError('An async template was used as a string. Print it in a tag of its own, or await it first.')
  }
}
