import { getIssuePath, MAX_ISSUES, type SchemaIssue } from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import { findPlainMessage } from '../wording/reword.ts'
import { parseName } from './names.ts'

/** Something wrong with a field, or with the whole form if the path is empty. */
export interface FormIssue {
  readonly path: readonly (string | number)[]
  readonly message: string
  readonly code?: string
}

/** Messages by the name of their field. A lone string, or the name `''`, is about the whole form. */
export type FieldErrors = string | Record<string, string | readonly string[] | undefined>

/** Keeps only what is safe to send back. The issues of some libraries hold the input, passwords and all. */
export function toFormIssue(issue: SchemaIssue, message = findPlainMessage(issue) ?? issue.message): FormIssue {
  const path = getIssuePath(issue)
  const { code, type = code } = issue as { code?: unknown; type?: unknown }
  return typeof type === 'string' ? { path, message, code: type } : { path, message }
}

/** The issues for the argument of `fail()`. */
export function parseErrors(root: Field, errors: FieldErrors): FormIssue[] {
  const issues = Object.entries(typeof errors === 'string' ? { '': errors } : errors).flatMap(([name, messages]) => {
    const path = parseName(root, name).map((step) => (/^(0|[1-9]\d{0,14})$/.test(step) ? Number(step) : step))
    return [messages ?? []].flat().map((message) => ({ path, message }))
  })
  return issues.slice(0, MAX_ISSUES)
}
