import { ignoreRejection, isThenable } from '@pagewright/core'
import { AsyncError } from '../errors.ts'

/** A function that has a `then` property does not count: templates treat it like any other function. */
export function isThenableObject(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && isThenable(value)
}

/** Where nothing can wait, a promise would be taken for an empty object. `source` says who got or gave it. */
export function refusePromise<T>(value: T, source: string, advice: string): T {
  if (!isThenableObject(value)) return value
  ignoreRejection(value)
  throw new AsyncError(`${source} a promise. ${advice}`)
}

/** Refuses a promise as an argument of a helper. */
export function checkArgument<T>(helper: string, value: T): T {
  if (!isThenableObject(value) || value instanceof Pending) return value
  return refusePromise(value, `${helper}() was given`, 'Await it first.')
}

/** Refuses a promise as the data of a template. Data may well have a function named `then`. */
export function checkData<T>(data: T): T {
  return data instanceof Promise ? refusePromise(data, 'The data of a template is', 'Await it first.') : data
}

/** For a promise that is awaited later: until then, its failure must not count as unhandled and end the process. */
export function markHandled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {})
  return promise
}

/** What `include()` and its kin give for a template that has to wait. Print it, or await it. */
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
