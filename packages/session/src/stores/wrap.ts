import {
  adoptThenable,
  andThen,
  isThenable,
  type MaybePromise,
  type SessionRecord,
  type SessionStore,
} from '@pagewright/core'
import { StoreError } from '../errors.ts'

/** Returns a function that wraps a method of `store`, so that its errors, and calls that take longer than `timeout`, become 503 errors. */
export function createGuard(timeout: number, store?: object) {
  function guard<Args extends unknown[], Result>(action: string, method: (...args: Args) => MaybePromise<Result>) {
    const createError = (cause: unknown) => new StoreError(`failed to ${action}`, { cause })
    return (...args: Args): MaybePromise<Result> => {
      let result: MaybePromise<Result>
      try {
        result = method.apply(store, args)
      } catch (cause) {
        throw createError(cause)
      }
      return isThenable(result) ? withTimeout(result, action, createError) : result
    }
  }

  function withTimeout<Result>(result: Promise<Result>, action: string, createError: (cause: unknown) => Error) {
    return new Promise<Result>((resolve, reject) => {
      const timer = setTimeout(() => reject(new StoreError(`did not ${action} within ${timeout} ms`)), timeout)
      result.then(
        (value) => {
          clearTimeout(timer)
          resolve(value)
        },
        (cause) => {
          clearTimeout(timer)
          reject(createError(cause))
        },
      )
    })
  }

  return guard
}

export function wrapStore(store: SessionStore, timeout: number): SessionStore {
  const guard = createGuard(timeout, store)
  const { read } = store
  return {
    read: guard('read the session', (key: string) => andThen(adoptThenable(read.call(store, key)), copyRecord)),
    create: guard('save the session', store.create),
    createIfAbsent: store.createIfAbsent && guard('save the session', store.createIfAbsent),
    update: guard('save the session', store.update),
    delete: guard('end the session', store.delete),
    list: store.list && guard('list the sessions', store.list),
    deleteExpired: store.deleteExpired && guard('remove expired sessions', store.deleteExpired),
    // `setup` gets no timeout, because a first connection may be slow and Fastify's `pluginTimeout` already limits
    // startup.
    setup: store.setup?.bind(store),
  }
}

/**
 * Copies the record while errors are still caught, because a store may return an object whose getters throw, such as an
 * ORM's.
 */
function copyRecord(record: SessionRecord | undefined): SessionRecord | undefined {
  if (!record) return undefined
  const { key, generation, userId, createdAt, idleUntil, endsAt, fields } = record
  return { key, generation, userId, createdAt, idleUntil, endsAt, fields: fields ?? {} }
}
