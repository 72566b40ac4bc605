import type { FastifyError, FastifySchemaValidationError, RouteOptions } from 'fastify'
import { expectSync } from '../errors.ts'
import type { Issue } from '../messages/issue.ts'
import type { RequestPart } from './route-schema.ts'

export type RouteError = FastifyError & { validation: FastifySchemaValidationError[]; validationContext: string }

const ISSUES_IN_MESSAGE = 10

function formatJsonPointer({ path }: Issue): string {
  return path.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('')
}

function summarize(errors: FastifySchemaValidationError[], part: string): Error {
  return new Error(
    errors
      .slice(0, ISSUES_IN_MESSAGE)
      .map(({ instancePath, message }) => `${part}${instancePath} ${message}`)
      .join(', '),
  )
}

/** Creates the same error that Fastify creates from Ajv's errors, with `issues` added. */
export function createRouteError(
  issues: Issue[],
  part: RequestPart,
  format: RouteOptions['schemaErrorFormatter'] = summarize,
): RouteError {
  const validation = issues.map((issue) => ({
    ...issue,
    keyword: issue.code,
    instancePath: formatJsonPointer(issue),
    schemaPath: '#',
    params: {},
  }))
  const error = expectSync(format(validation, part.name), 'schemaErrorFormatter()') as RouteError
  error.statusCode ||= 400
  error.code ||= 'FST_ERR_VALIDATION'
  return Object.assign(error, { validation, validationContext: part.name, issues })
}

/**
 * Fastify's default error body has four fixed keys. This adds `issues` to such a body, and leaves any other unchanged.
 */
export function addIssuesToBody(payload: unknown, { statusCode, code, message, issues }: RouteError): unknown {
  if (typeof payload !== 'string' || !payload.startsWith('{"statusCode"')) return payload
  try {
    const body = JSON.parse(payload)
    const isDefault =
      Object.keys(body).length === 4 && body.statusCode === statusCode && body.code === code && body.message === message
    return isDefault ? JSON.stringify({ ...body, issues }) : payload
  } catch {
    return payload
  }
}
