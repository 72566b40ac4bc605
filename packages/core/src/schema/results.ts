import { truncate } from '../text.ts'
import { MAX_ISSUES, MAX_MESSAGE, MAX_PATH, MAX_TEXT } from './limits.ts'
import type { SchemaIssue, SchemaResult } from './standard.ts'

/** Stands in for the issues of a schema that refuses and gives none. */
const UNEXPLAINED = 'This value cannot be used here.'

/** Makes sure that a schema gave a value or a refusal, and keeps the refusal within the limits. */
export function checkResult<Output>(result: unknown): SchemaResult<Output> {
  if (typeof result !== 'object' || result === null)
    throw new TypeError(`A schema must give { value } or { issues }, not ${result === null ? null : typeof result}.`)
  const { issues } = result as { issues?: unknown }
  if (!issues) return result as SchemaResult<Output>
  if (!Array.isArray(issues)) throw new TypeError(`A schema must give its issues as a list, not ${typeof issues}.`)
  if (issues.length === 0) return { issues: [{ message: UNEXPLAINED }] }

  const kept: SchemaIssue[] = []
  let text = 0
  let isCut = false
  for (const issue of issues as SchemaIssue[]) {
    if (kept.length === MAX_ISSUES || text > MAX_TEXT) break
    text += issue.message?.length ?? 0
    const short = shortenIssue(issue)
    isCut ||= short !== issue
    kept.push(short)
  }
  return isCut || kept.length < issues.length ? { issues: kept } : (result as SchemaResult<Output>)
}

function shortenIssue(issue: SchemaIssue): SchemaIssue {
  const path: PropertyKey[] = []
  let room = MAX_PATH
  for (const step of issue.path ?? []) {
    const key = typeof step === 'object' && step !== null ? step.key : step
    path.push(typeof key === 'string' ? truncate(key, Math.max(room, 1)) : key)
    room -= (typeof key === 'string' && key.length) || 1
    if (room < 0) break
  }
  if (room >= 0 && !(issue.message?.length > MAX_MESSAGE)) return issue
  const { code, type } = issue as { code?: unknown; type?: unknown }
  return { code, type, message: truncate(issue.message, MAX_MESSAGE), path } as SchemaIssue
}
