import { isResponse } from '@pagewright/core'

/**
 * True for a thrown `Response`, and for an error with a deliberate status such as 404. Both reach Fastify unchanged.
 */
export function hasHttpStatus(error: unknown): boolean {
  if (!(error instanceof Error)) return isResponse(error)
  const { statusCode, status = statusCode } = error as { statusCode?: unknown; status?: unknown }
  return typeof status === 'number' && status !== 500
}
