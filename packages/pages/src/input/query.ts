import { getIssuePath, type SchemaIssue, type StandardSchema, translateIfKey } from '@pagewright/core'
import { findPlainMessage, forVisitor, getRootField, Submission } from '@pagewright/forms/internal'
import type { FastifyRequest } from 'fastify'
import { QueryError } from '../errors.ts'
import { type Translate, translateIssue } from './translate.ts'

/** The maximum number of validation issues listed in the error message for an invalid query string. */
const MAX_QUOTED_ISSUES = 20

/** Reads the query string by the rules of a form. Throws a 400 if the schema refuses it. */
export async function parseQuery(
  schema: StandardSchema,
  request: FastifyRequest,
  translate: Translate | undefined,
): Promise<unknown> {
  // Copy the query, because Fastify's has a custom prototype and some schemas reject it as not being a plain object.
  const submission = new Submission(
    forVisitor(getRootField(schema), request),
    { ...(request.query as object) },
    'query',
  )
  const result = await submission.validate(schema, request)
  if (result.issues === undefined) return result.value

  const issues = result.issues.map((issue) => {
    const message =
      translateIfKey(request, issue.message, issue) ??
      (translate && translateIssue(translate, issue, request)) ??
      findPlainMessage(issue)
    return message === undefined ? issue : { ...issue, path: issue.path, message }
  })
  throw Object.assign(new QueryError(issues.slice(0, MAX_QUOTED_ISSUES).map(describeIssue).join('; ')), { issues })
}

function describeIssue(issue: SchemaIssue): string {
  const field = getIssuePath(issue).join('.')
  return field ? `${field}: ${issue.message}` : issue.message
}
