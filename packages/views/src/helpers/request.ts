import type { FastifyRequest } from 'fastify'
import type { Render } from '../render/runtime.ts'
import type { HelperSet } from './helper-set.ts'

export interface RequestHelpers {
  request: FastifyRequest
}

export const requestHelpers: HelperSet<RequestHelpers> = {
  // The type leaves out the `null` of a render without a request, so that a page need not test for it.
  request: { resolve: ({ render }) => (getRequest(render) ?? null) as FastifyRequest },
}

export function getRequest({ http }: Render): FastifyRequest | undefined {
  return http?.request as FastifyRequest | undefined
}
