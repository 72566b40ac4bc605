// How other plugins ask the session plugin who a visitor is. Asking does not count as reading the session.
import type { IncomingMessage } from 'node:http'
import { findNotes, findRawRequest, type Visitor } from './request.ts'

const NOBODY: Visitor = {
  user: undefined,
  login: undefined,
  loggedInAt: undefined,
  lapsedLogin: undefined,
  session: undefined,
}

export function findVisitor(request: object | undefined): Visitor {
  const raw = findRawRequest(request)
  const notes = raw && findNotes(raw)
  notes?.nobody?.dependOn('login', hasLogin)
  return notes?.session?.describeVisitor() ?? NOBODY
}

/** A page that does not name a lapsed login would erase the text that was typed under it. */
function hasLogin(request: object): boolean {
  const { user, lapsedLogin } = findVisitor(request)
  return user !== undefined || lapsedLogin !== undefined
}

interface WithUser {
  user?: unknown
  session?: Record<string, unknown> & { get?(key: string): unknown }
}

/** Looks where other plugins, Express's middleware and guards keep the user. */
export function guessUser(request: object): string | undefined {
  const { raw, headers, server } = request as WithUser & {
    raw?: WithUser & IncomingMessage
    headers: { authorization?: string }
    server?: { hasPlugin(name: string): boolean }
  }
  const own = toUserId((request as WithUser).user ?? raw?.user ?? findUserOfGuards(raw))
  if (own !== undefined) return own
  const session = server?.hasPlugin('@pagewright/session') ? undefined : ((request as WithUser).session ?? raw?.session)
  const read = (key: string) => toUserId(typeof session?.get === 'function' ? session.get(key) : session?.[key])
  const basic = /^basic +(\S+)/i.exec(headers.authorization ?? '')?.[1]
  return (
    (session && (read('userId') ?? read('user') ?? read('passport'))) ??
    (basic && Buffer.from(basic, 'base64').toString().split(':')[0])
  )
}

function findUserOfGuards(raw: IncomingMessage | undefined): unknown {
  const passes = (raw && findNotes(raw)?.guards?.passes) ?? []
  return passes.map(({ values }) => (values as WithUser).user).findLast((user) => user !== undefined)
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
