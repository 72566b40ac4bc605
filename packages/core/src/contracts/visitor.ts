// How other plugins ask the session plugin who a visitor is. Asking does not count as reading the session.
import type { IncomingMessage } from 'node:http'
import { findNotes, type Visitor } from './request.ts'

const NOBODY: Visitor = { user: undefined, login: undefined, session: undefined }

export function findVisitor(request: object | undefined): Visitor {
  const raw = (request as { raw?: IncomingMessage } | undefined)?.raw
  return (raw && findNotes(raw)?.session?.describeVisitor()) ?? NOBODY
}

/** The id of a user that an app keeps as an id, as an object, or as Passport's `{ user }`. */
export function toUserId(user: unknown): string | undefined {
  if (user === undefined || user === null || user === false) return undefined
  if (typeof user !== 'object') return String(user)
  const { id, _id, sub, userId, user: inner } = user as Record<string, unknown>
  const own = id ?? _id ?? sub ?? userId
  if (own !== undefined && own !== null) return String(own)
  if (inner !== undefined) return toUserId(inner)
  // Without an id, the user's texts tell them apart. Numbers and dates may be counters or times, which change.
  const texts = Object.values(user).filter((value) => typeof value === 'string')
  return texts.length > 0 ? texts.join('\n') : Object.keys(user).length > 0 ? String(Object.values(user)) : undefined
}
