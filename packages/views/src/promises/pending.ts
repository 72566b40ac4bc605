import { isThenableObject, refusePromise } from '@pagewright/templates'
import { AsyncError } from '../errors.ts'

export { isThenableObject, refusePromise }

/** Throws if a helper is given a promise as an argument. */
export function checkArgument<T>(helper: string, value: T): T {
  if (!isThenableObject(value) || value instanceof Pending) return value
  return refusePromise(value, `${helper}() was given`, 'Await it first.')
}

/**
 * Throws if the data of a template is a promise. Only real promises count, because data may include a function named
 * `then`.
 */
export function checkData<T>(data: T): T {
  return data instanceof Promise ? refusePromise(data, 'The data of a template is', 'Await it first.') : data
}

/** For a promise that will be awaited later. Without a handler now, an early rejection would end the process. */
export function markHandled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {})
  return promise
}

/** What `include()`, `partial()` and similar helpers return for an async template. It can be printed or awaited. */
export class Pending<T> {
  readonly #promise: Promise<T>
  #isObserved = false

  constructor(promise: Promise<T>) {
    this.#promise = markHandled(promise)
  }

  // biome-ignore lint/suspicious/noThenProperty: being awaited is its purpose
  then<A = T, B = never>(onValue?: (value: T) => A, onError?: (error: unknown) => B): Promise<A | B> {
    this.#isObserved = true
    return this.#promise.then(onValue, onError)
  }

  catch<B>(onError: (error: unknown) => B): Promise<T | B> {
    return this.then(undefined, onError)
  }

  /** Waits for the promise. It rethrows a rejection only if no template has awaited or printed this object. */
  async settle(): Promise<void> {
    try {
      await this.#promise
    } catch (error) {
      if (!this.#isObserved) throw error
    }
  }

  [Symbol.toPrimitive](): never {
    throw new AsyncError(
      'An async template or snippet was used as a string. Print it in a tag of its own, or await it first. See docs/reference/views.md#async.',
    )
  }
}
