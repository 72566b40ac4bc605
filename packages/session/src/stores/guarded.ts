import { StoreError } from '../errors.ts'
import { andThen, isPromise, type MaybePromise } from '../maybe-promise.ts'
import type { SessionRecord, SessionStore } from './store.ts'

/** The same store, but each of its failures is a 503, and so is taking longer than `timeout`. */
export function guarded(store: SessionStore, timeout: number): SessionStore {
  function guard<Args extends unknown[], Result>(action: string, method: (...args: Args) => MaybePromise<Result>) {
    const failure = (cause: unknown) => new StoreError(`failed to ${action}`, { cause })
    return (...args: Args): MaybePromise<Result> => {
      let result: MaybePromise<Result>
      try {
        result = method.apply(store, args)
      } catch (cause) {
        throw failure(cause)
      }
      return isPromise(result) ? inTime(result, action, failure) : result
    }
  }

  function inTime<Result>(result: Promise<Result>, action: string, failure: (cause: unknown) => Error) {
    return new Promise<Result>((resolve, reject) => {
      const timer = setTimeout(() => reject(new StoreError(`did not ${action} within ${timeout} ms`)), timeout)
      result.then(
        (value) => {
          clearTimeout(timer)
          resolve(value)
        },
        (cause) => {
          clearTimeout(timer)
          reject(failure(cause))
        },
      )
    })
  }

  const { read } = store
  return {
    read: guard('read the session', (key: string) => andThen(read.call(store, key), copyRecord)),
    create: guard('save the session', store.create),
    update: guard('save the session', store.update),
    delete: guard('end the session', store.delete),
    list: store.list && guard('list the sessions', store.list),
    deleteExpired: store.deleteExpired && guard('remove expired sessions', store.deleteExpired),
    // A first connection may be slow, and Fastify's pluginTimeout limits the boot.
    setup: store.setup?.bind(store),
  }
}

/** A store may give an object of its own making, such as an ORM's. If looking at that fails, the read has failed. */
function copyRecord(record: SessionRecord | undefined): SessionRecord | undefined {
  if (!record) return undefined
  const { key, generation, userId, createdAt, idleUntil, endsAt, fields } = record
  return { key, generation, userId, createdAt, idleUntil, endsAt, fields: fields ?? {} }
}
