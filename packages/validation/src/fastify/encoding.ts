import type { InputEncoding } from '@pagewright/core'
import { findEncoding } from '@pagewright/forms/internal'
import type { FastifyRequest } from 'fastify'

/** How `input` was sent, if it is the request's body or query. */
export function findInputEncoding(request: FastifyRequest, input: unknown): InputEncoding | undefined {
  if (input === request.body) return findEncoding(request)
  return input === request.query ? 'query' : undefined
}
