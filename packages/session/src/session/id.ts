import { randomBytes } from 'node:crypto'
import { ArgumentError, quote } from '../errors.ts'

/**
 * A session's id has two halves. The store files it under the key, which never changes, and a new id
 * only replaces the generation. So regenerating is one atomic write, and cannot dodge a logout or a revocation.
 */
export interface IdParts {
  readonly key: string
  readonly generation: string
}

/** What `login()` takes. `7` and `'7'` are the same user. */
export type UserId = string | number

const HALF = 22
const LOGIN_MARK = 6
const MAX_USER_ID = 255

/** 128 random bits. */
export function randomHalf(): string {
  return randomBytes(16).toString('base64url')
}

/** `regenerate()` keeps the start of a generation and `login()` does not, so it shows which ids share a login. */
export function nextGeneration(generation: string): string {
  return generation.slice(0, LOGIN_MARK) + randomHalf().slice(LOGIN_MARK)
}

export function isSameLogin(generation: string, other: string): boolean {
  return generation.startsWith(other.slice(0, LOGIN_MARK))
}

export function idOf({ key, generation }: IdParts): string {
  return key + generation
}

export function partsOf(id: string): IdParts {
  return { key: id.slice(0, HALF), generation: id.slice(HALF) }
}

export function isId(id: unknown): id is string {
  return typeof id === 'string' && /^[\w-]{44}$/.test(id)
}

/** The form in which stores know a user. Databases cannot hold NUL or half a surrogate pair. */
export function userKeyOf(userId: unknown, caller: string): string {
  const text = typeof userId === 'string' || Number.isFinite(userId) ? String(userId) : ''
  // A copy, as a slice of a request's body would keep all of that in memory.
  if (text !== '' && text.length <= MAX_USER_ID && !/[\0\p{Surrogate}]/u.test(text)) return Buffer.from(text).toString()
  const wanted = `a number, or a text of 1 to ${MAX_USER_ID} characters`
  throw new ArgumentError(caller, `needs a user id (${wanted}), not ${quote(userId)}.`)
}
