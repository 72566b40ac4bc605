// What the `guard()`s of pages have found for one request. Views gives it to templates, and cache compares it.
// They are not kept in `reply.locals`, where an error page outside the guard would see them.
import type { IncomingMessage } from 'node:http'
import { findNotes } from './request.ts'

type Values = Record<string, unknown>

/** The values that a template may see now. It is `undefined` for most requests. */
export function findGuardValues(request: { raw: IncomingMessage; is404?: boolean }): Values | undefined {
  const shown = findNotes(request.raw)?.guards?.shown
  // After `reply.callNotFound()`, the app's handler answers, and that is outside the guards.
  return shown && shown.is404 === request.is404 ? shown.values : undefined
}

/** Returns a copy if there are values, because an app may share one locals object between replies. */
export function addGuardValues<Locals extends object | null | undefined>(
  locals: Locals,
  request: Parameters<typeof findGuardValues>[0],
): Locals | Values {
  const values = findGuardValues(request)
  return values === undefined ? locals : { ...locals, ...values }
}
