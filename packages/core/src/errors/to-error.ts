import { inspect, types } from 'node:util'
import { isResponse } from '../http/response.ts'

/** Also true for an error from another realm, such as a test runner's sandbox. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value)
}

/**
 * Returns an error unchanged, and wraps any other thrown value as the `cause` of a new one. Fastify would treat a
 * thrown `undefined` as success. `thrower` names the code that threw, and starts the message.
 */
export function toError(thrown: unknown, thrower: string): Error {
  // A thrown `Response`, such as a redirect, is meant to be sent.
  if (isError(thrown) || isResponse(thrown)) return thrown as Error
  // The message may reach the visitor, so it does not include an object's properties.
  const shown = inspect(thrown, { depth: -1, maxStringLength: 200, customInspect: false })
  return new Error(`${thrower} failed with ${shown}, which is not an Error.`, { cause: thrown })
}

/** Returns a message for any thrown value, even an object that cannot be converted to a string. */
export function describeThrown(thrown: unknown): string {
  const message = (thrown as Partial<Error> | undefined)?.message
  if (typeof message === 'string') return message
  try {
    return String(thrown)
  } catch {
    return inspect(thrown, { depth: 0 })
  }
}
