import { inspect } from 'node:util'

/** An error that the user can fix. Only its message is printed, without a stack. */
export class UsageError extends Error {}

export function describeError(error: unknown): string {
  if (error instanceof Error) return String(error.message || error.name)
  return typeof error === 'string' && error !== '' ? error : `It threw ${inspect(error)}, which is not an Error.`
}
