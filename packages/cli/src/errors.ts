import { inspect } from 'node:util'

/** Something that the user can put right. It is printed as its message, with no stack. */
export class UsageError extends Error {}

export function describeError(error: unknown): string {
  if (error instanceof Error) return String(error.message || error.name)
  return typeof error === 'string' && error !== '' ? error : `It threw ${inspect(error)}, which is not an Error.`
}
