// The settings under which a session was issued, and how it follows when a later deployment has stricter ones.
import { DAY } from '@pagewright/core'
import { MAX_AGE_FIELD, POLICY_FIELD, REMEMBER_FIELD } from './field-names.ts'

export const DEFAULT_MAX_AGE = 30 * DAY

export interface Policy {
  /** Milliseconds from the session's start, or its last login, to its end. */
  readonly maxAge: number
  /** Stands for the attributes of the cookie, which a browser never sends back. */
  readonly cookie: string
  /** Both, as they are stored. */
  readonly text: string
}

interface Issued {
  readonly userId: string | null
  readonly createdAt: number
  readonly endsAt: number
  readonly fields: Readonly<Record<string, string>>
}

export function createPolicy(maxAge: number, cookie: string): Policy {
  return { maxAge, cookie, text: `[${maxAge},"${cookie}"]` }
}

/** A session has none if an earlier release stored it, or if its cookie had no room. */
function readPolicy({ fields }: Issued): Policy | undefined {
  const [, maxAge, cookie] = /^\[(\d+),"(\w*)"\]$/.exec(fields[POLICY_FIELD] ?? '') ?? []
  return cookie === undefined ? undefined : createPolicy(Number(maxAge), cookie)
}

/** Whether `setMaxAge()` or `remember` has given the session a lifetime in place of the option `maxAge`. */
function hasOwnLifetime({ fields }: Issued): boolean {
  return MAX_AGE_FIELD in fields || (REMEMBER_FIELD in fields && fields[REMEMBER_FIELD] !== 'true')
}

/** When the session ends under `policy`. That is never later than was promised. */
export function findEnd(record: Issued, policy: Policy): number {
  if (record.fields[POLICY_FIELD] === policy.text || hasOwnLifetime(record)) return record.endsAt
  return Math.min(record.endsAt, findStart(record, policy) + policy.maxAge)
}

/** Whether the session has to be stored again, or its cookie sent again, to follow `policy`. */
export function isOutdated(record: Issued, policy: Policy): boolean {
  if (record.fields[POLICY_FIELD] === policy.text) return false
  return readPolicy(record)?.cookie !== policy.cookie || findEnd(record, policy) < record.endsAt
}

/** The time from which `maxAge` counts: the last login, or else the start of the session. */
export function findStart(record: Issued, { maxAge }: Policy): number {
  if (record.userId === null) return record.createdAt
  const stored = readPolicy(record)
  return stored ? record.endsAt - stored.maxAge : estimateLogin(record, maxAge)
}

/** Without a stored policy, the time of the login is unknown. It lies between the session's start and now. */
function estimateLogin({ createdAt, endsAt }: Issued, maxAge: number): number {
  const now = Date.now()
  const underDefault = endsAt - DEFAULT_MAX_AGE
  if (Math.abs(underDefault - createdAt) < 1000) return createdAt
  // Nothing shows that `maxAge` was lowered, so the session keeps its end.
  if (endsAt - maxAge <= now) return Math.max(createdAt, endsAt - maxAge)
  return underDefault > createdAt && underDefault < now ? underDefault : now
}
