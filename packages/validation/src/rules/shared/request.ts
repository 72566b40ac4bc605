import { UsageError } from '../../errors.ts'

/** Outside a request, an app's function that reads `request` throws a `TypeError`. This turns that into advice. */
export function throwIfRequestMissing(error: unknown, owner: string, request: unknown): void {
  if (request !== undefined || !(error instanceof TypeError)) return
  throw new UsageError(
    owner,
    `takes the request, but there is none (${error.message}). Use request.validate() or createForm(schema, { request })`,
  )
}
