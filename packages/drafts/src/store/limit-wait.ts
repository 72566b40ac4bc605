import { isThenable, type MaybePromise } from '@pagewright/core'
import { StoreError } from '../errors.ts'

/** Rejects if `result` takes longer than `timeout` milliseconds. `subject` ends the error's message. */
export function limitWait<T>(result: MaybePromise<T>, timeout: number, subject = ''): MaybePromise<T> {
  if (!isThenable(result)) return result
  return new Promise<T>((resolve, reject) => {
    const timer = setTimeout(() => reject(new StoreError(`did not answer within ${timeout} ms${subject}.`)), timeout)
    Promise.resolve(result)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer))
  })
}
