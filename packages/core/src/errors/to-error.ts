import { inspect, types } from 'node:util'
import { isResponse } from '../http/response.ts'

/** Also true for an error from another realm, such as a test runner's sandbox. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value)
}

/**
 * Leaves an error as it is. Anything else becomes the `cause` of one, since Fastify takes `undefined` for success.
 * `thrower` starts the message.
 */
export function toError(thrown: unknown, thrower: string): Error {
  // A thrown Response, such as a redirect, is an answer.
  if (isError(thrown) || isResponse(thrown)) return thrown as Error
  // The message may reach the visitor, so it does not show what an object holds.
  const shown = inspect(thrown, { depth: -1, maxStringLength: 200, customInspect: false })
  return new Error(`${thrower} failed with ${shown}, which is not an Error.`, { cause: thrown })
}

/** The message of whatever was thrown, even of an object that cannot be made a string. */
export function describeThrown(thrown: unknown): string {
  const message = (thrown as Partial<Error> | undefined)?.message
  if (typeof message === 'string') return message
  try {
    return String(thrown)
  } catch {
    return inspect(thrown, { depth: 0 })
  }
}
