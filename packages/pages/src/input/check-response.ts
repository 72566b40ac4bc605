import type { SchemaForm } from '@pagewright/forms/internal'
import { json } from '../page/responses.ts'

/** The answer to a live check. */
export function createCheckResponse(form: SchemaForm): Response {
  return form.failed ? createIssuesResponse(form.issuesAsSent) : new Response(null, { status: 204 })
}

export function createIssuesResponse(issues: readonly object[]): Response {
  return json({ statusCode: 422, error: 'Unprocessable Entity', message: 'The form is not valid.', issues }, 422)
}
