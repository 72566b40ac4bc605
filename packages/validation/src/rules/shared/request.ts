import { UsageError } from '../../errors.ts'

/** A function that reads a request that is not there throws a `TypeError`. This throws one that says what to do. */
export function throwIfRequestMissing(error: unknown, owner: string, request: unknown): void {
  if (request !== undefined || !(error instanceof TypeError)) return
  throw new UsageError(
    owner,
    `takes the request, but there is none (${error.message}). Use request.validate() or createForm(schema, { request })`,
  )
}
