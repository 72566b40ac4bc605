import { truncate } from '../text.ts'
import { MAX_ISSUES, MAX_MESSAGE, MAX_PATH, MAX_TEXT } from './limits.ts'
import type { SchemaIssue, SchemaResult } from './standard.ts'

/** The message for a schema that fails with an empty list of issues. */
const DEFAULT_MESSAGE = 'This value cannot be used here.'
const INDEX = /^(?:0|[1-9]\d{0,14})$/

/** Throws unless a schema returned `{ value }` or `{ issues }`, and keeps the issues within the limits. */
export function checkResult<Output>(result: unknown): SchemaResult<Output> {
  if (typeof result !== 'object' || result === null)
    throw new TypeError(`A schema must give { value } or { issues }, not ${result === null ? null : typeof result}.`)
  const { issues } = result as { issues?: unknown }
  if (!issues) return result as SchemaResult<Output>
  if (!Array.isArray(issues)) throw new TypeError(`A schema must give its issues as a list, not ${typeof issues}.`)
  if (issues.length === 0) return { issues: [{ message: DEFAULT_MESSAGE }] }

  const kept: SchemaIssue[] = []
  let textLength = 0
  let isShortened = false
  for (const issue of issues as SchemaIssue[]) {
    if (kept.length === MAX_ISSUES || textLength > MAX_TEXT) break
    textLength += issue.message?.length ?? 0
    const short = shortenIssue(splitPath(issue))
    isShortened ||= short !== issue
    kept.push(short)
  }
  return isShortened || kept.length < issues.length ? { issues: kept } : (result as SchemaResult<Output>)
}

/** VineJS gives a path as one string, such as `rows.0.sku`, where the standard has a list. */
function splitPath(issue: SchemaIssue): SchemaIssue {
  const path: unknown = issue.path
  if (typeof path !== 'string' && typeof path !== 'number') return issue
  const steps = path === '' ? [] : String(path).split('.')
  return { ...issue, message: issue.message, path: steps.map((step) => (INDEX.test(step) ? Number(step) : step)) }
}

/** Returns the same issue if its message and path are within the limits, and otherwise a truncated copy. */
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
