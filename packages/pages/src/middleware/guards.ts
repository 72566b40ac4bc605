// A guard is a folder's `_middleware` file. Nothing in the folder, not even an error page, may run or be rendered until
// the guard has let the request through. This module records which guards a request has passed.
import type { FastifyRequest } from 'fastify'

const PASSED = Symbol('passed guards')
type TrackedRequest = FastifyRequest['raw'] & { [PASSED]?: string[] }

export function markPassed(request: FastifyRequest, guard: string): void {
  const raw = request.raw as TrackedRequest
  raw[PASSED] ??= []
  raw[PASSED].push(guard)
}

export function hasPassed(request: FastifyRequest, guards: readonly string[]): boolean {
  return guards.every((guard) => (request.raw as TrackedRequest)[PASSED]?.includes(guard))
}
