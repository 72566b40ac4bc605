import { getIssuePath, MAX_ISSUES, type SchemaIssue } from '@pagewright/core'
import type { Issue } from '../messages/issue.ts'
import type { MessageOptions } from '../messages/options.ts'
import type { RawIssue } from '../messages/raw-issue.ts'
import { renderIssue } from '../messages/render.ts'

export type Result<Output = unknown> =
  | { readonly valid: true; readonly value: Output; readonly issues?: undefined }
  | { readonly valid: false; readonly issues: Issue[]; readonly value?: undefined }

export function createInvalidResult(issues: readonly RawIssue[], messageOptions: MessageOptions = {}): Result<never> {
  const reported = issues.length > MAX_ISSUES ? issues.slice(0, MAX_ISSUES) : issues
  return { valid: false, issues: reported.map((issue) => renderIssue(issue, messageOptions)) }
}

/** Keeps only code, message and path: other libraries' issues also carry the input, passwords included. */
export function normalizeIssue(issue: SchemaIssue): Issue {
  const { code, type } = issue as { code?: unknown; type?: unknown }
  return { code: String(code ?? type ?? 'invalid'), message: issue.message, path: getIssuePath(issue) }
}
