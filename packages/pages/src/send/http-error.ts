import { STATUS_CODES } from 'node:http'
import { inspect } from 'node:util'
import { isError } from '@pagewright/core'
import type { FastifyReply } from 'fastify'

export type HttpError = Error & {
  code?: string
  statusCode?: number
  status?: number
  headers?: Record<string, string>
}

const PAGE_STATUS = Symbol('own status')
type MarkedResponse = FastifyReply['raw'] & { [PAGE_STATUS]?: true }

const isErrorStatus = (status: unknown): status is number =>
  typeof status === 'number' && status >= 400 && status <= 599

/**
 * Converts any thrown value to an `Error`. A plain object keeps its status, as in Fastify, because rate limiters throw
 * those.
 */
export function toHttpError(thrown: unknown): HttpError {
  if (isError(thrown)) return thrown
  const { statusCode, status, message, code, headers } = Object(thrown) as Partial<HttpError>
  const own = [statusCode, status].find(isErrorStatus)
  const text = [thrown, message, own && STATUS_CODES[own]].find((each) => typeof each === 'string')
  const error = new Error(text ?? `${inspect(thrown, { depth: -1 })} was thrown.`, { cause: thrown })
  return own === undefined ? error : Object.assign(error, { statusCode: own, code, headers })
}

/** Records that the reply's status belongs to the page being rendered, so a later error must not inherit it. */
export function markPageStatus(reply: FastifyReply): void {
  ;(reply.raw as MarkedResponse)[PAGE_STATUS] = true
}

/**
 * As in Fastify, an error without a status inherits an error status already set on the reply. `@fastify/auth` relies on
 * this.
 */
export function findStatus({ statusCode, status }: HttpError, reply: FastifyReply): number {
  const preset = (reply.raw as MarkedResponse)[PAGE_STATUS] ? undefined : reply.statusCode
  return [statusCode, status, preset].find(isErrorStatus) ?? 500
}

export function hasErrorStatus(value: unknown): boolean {
  return isErrorStatus((value as Partial<HttpError> | null | undefined)?.statusCode)
}

/** The JSON of a 404, in the shape of Fastify's own. */
export function createNotFoundBody(message = 'Not Found'): object {
  return { statusCode: 404, error: 'Not Found', message }
}
