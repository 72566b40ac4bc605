import { changeQuery, isPlainObject, toLocalUrl, type UrlString } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { HelperError, quote } from '../errors.ts'
import { checkArgument } from '../promises/pending.ts'
import type { HelperSet } from './helper-set.ts'
import { getRequest } from './request.ts'

export interface QueryHelpers {
  /** This URL, with these values of its query changed. `null` removes one. */
  withQuery(changes?: Record<string, unknown>): UrlString
}

export const queryHelpers: HelperSet<QueryHelpers> = {
  withQuery: { hasCommonName: true, resolve: ({ render }) => withQuery.bind(undefined, getRequest(render)) },
}

function withQuery(request: FastifyRequest | undefined, changes: Record<string, unknown> = {}): UrlString {
  if (request === undefined) throw new HelperError('withQuery', 'needs a request, so use it with reply.view().')
  if (!isPlainObject(checkArgument('withQuery', changes)))
    throw new HelperError('withQuery', `takes an object, such as { page: 2 }, but got ${quote(changes)}.`)
  for (const value of Object.values(changes)) checkArgument('withQuery', value)
  return changeQuery(toLocalUrl(request.originalUrl), changes)
}
