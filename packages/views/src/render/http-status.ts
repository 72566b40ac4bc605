import { isResponse } from '@pagewright/core'

/** A thrown `Response`, or an error such as a 404 that a helper chose its status for. */
export function hasHttpStatus(error: unknown): boolean {
  if (!(error instanceof Error)) return isResponse(error)
  const { statusCode, status = statusCode } = error as { statusCode?: unknown; status?: unknown }
  return typeof status === 'number' && status !== 500
}
