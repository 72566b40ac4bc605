// Nothing of a folder may run or show until its `_middleware` file has let the request through.
import type { FastifyRequest } from 'fastify'

const PASSED = Symbol('passed guards')
type Tracked = FastifyRequest['raw'] & { [PASSED]?: string[] }

export function markPassed(request: FastifyRequest, guard: string): void {
  const raw = request.raw as Tracked
  raw[PASSED] ??= []
  raw[PASSED].push(guard)
}

export function hasPassed(request: FastifyRequest, guards: readonly string[]): boolean {
  return guards.every((guard) => (request.raw as Tracked)[PASSED]?.includes(guard))
}
