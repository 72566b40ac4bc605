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

const OWN_STATUS = Symbol('own status')
type Marked = FastifyReply['raw'] & { [OWN_STATUS]?: true }

const isErrorStatus = (status: unknown): status is number =>
  typeof status === 'number' && status >= 400 && status <= 599

/** Anything can be thrown. A plain object keeps its status, as it does in Fastify: rate limiters throw those. */
export function toHttpError(thrown: unknown): HttpError {
  if (isError(thrown)) return thrown
  const { statusCode, status, message, code, headers } = Object(thrown) as Partial<HttpError>
  const own = [statusCode, status].find(isErrorStatus)
  const text = [thrown, message, own && STATUS_CODES[own]].find((each) => typeof each === 'string')
  const error = new Error(text ?? `${inspect(thrown, { depth: -1 })} was thrown.`, { cause: thrown })
  return own === undefined ? error : Object.assign(error, { statusCode: own, code, headers })
}

/** Says that the status of the reply is that of a page which is being shown, and so not meant for an error. */
export function markOwnStatus(reply: FastifyReply): void {
  ;(reply.raw as Marked)[OWN_STATUS] = true
}

/** As in Fastify, an error with no status gets the one that was set before it was thrown. `@fastify/auth` does that. */
export function findStatus({ statusCode, status }: HttpError, reply: FastifyReply): number {
  const preset = (reply.raw as Marked)[OWN_STATUS] ? undefined : reply.statusCode
  return [statusCode, status, preset].find(isErrorStatus) ?? 500
}
