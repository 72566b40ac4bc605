import { describeLogin, readLiveField, type SchemaForm } from '@pagewright/forms/internal'
import type { FastifyRequest } from 'fastify'
import { json } from '../page/responses.ts'

/** The answer to a live check. */
export function createCheckResponse(form: SchemaForm, request: FastifyRequest): Response {
  const { headers, body } = request
  if (headers['pagewright-validate'] === 'login') return json({ login: describeLogin(request).login })
  if (headers['pagewright-validate'] === 'conditions') return json({ unused: form.listUnused(readLiveField(body)) })
  return form.failed ? createIssuesResponse(form.issuesAsSent) : new Response(null, { status: 204 })
}

export function createIssuesResponse(issues: readonly object[], statusCode: 422 | 429 = 422): Response {
  const error = statusCode === 429 ? 'Too Many Requests' : 'Unprocessable Entity'
  return json({ statusCode, error, message: 'The form is not valid.', issues }, statusCode)
}
