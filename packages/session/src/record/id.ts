import { hash, randomBytes } from 'node:crypto'
import { ArgumentError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'

/**
 * A session id has two halves. The store looks a session up by `key`, which never changes, and a new id only replaces
 * `generation`. So regenerating is one atomic write, and a parallel logout or revocation still finds the session.
 */
export interface IdParts {
  readonly key: string
  readonly generation: string
}

/** The argument of `login()`. `7` and `'7'` are the same user. */
export type UserId = string | number

const HALF_LENGTH = 22
const LOGIN_PREFIX_LENGTH = 6
const MAX_USER_ID = 255

/** 128 random bits. */
export function createIdHalf(): string {
  return randomBytes(16).toString('base64url')
}

/** The same half for the same text. */
export function deriveIdHalf(text: string): string {
  return hash('sha256', text, 'buffer').toString('base64url', 0, 16)
}

/**
 * `regenerate()` keeps the first characters of the generation, while `login()` replaces them. So they show whether two
 * ids belong to the same login.
 */
export function nextGeneration(generation: string): string {
  return getLoginPrefix(generation) + createIdHalf().slice(LOGIN_PREFIX_LENGTH)
}

export function isSameLogin(generation: string, other: string): boolean {
  return generation.startsWith(getLoginPrefix(other))
}

function getLoginPrefix(generation: string): string {
  return generation.slice(0, LOGIN_PREFIX_LENGTH)
}

/** The same for all ids of one login. It may be shown, as it tells nothing about them. */
export function nameLogin({ key, generation }: IdParts): string {
  return hash('sha256', `${key} ${getLoginPrefix(generation)}`, 'base64url').slice(0, 16)
}

export function formatId({ key, generation }: IdParts): string {
  return key + generation
}

export function parseId(id: string): IdParts {
  return { key: id.slice(0, HALF_LENGTH), generation: id.slice(HALF_LENGTH) }
}

export function isId(id: unknown): id is string {
  return typeof id === 'string' && /^[\w-]{44}$/.test(id)
}

/** NUL and lone surrogates are rejected, as databases cannot hold them. */
export function isUserId(userId: unknown): userId is UserId {
  const text = typeof userId === 'string' || Number.isFinite(userId) ? String(userId) : ''
  return text !== '' && text.length <= MAX_USER_ID && !/[\0\p{Surrogate}]/u.test(text)
}

/** Converts a user id to the string that stores use. */
export function normalizeUserId(userId: unknown, caller: string): string {
  // Copy the string, because V8 may represent it as a slice that keeps the whole request body in memory.
  if (isUserId(userId)) return Buffer.from(String(userId)).toString()
  const wanted = `a number, or a text of 1 to ${MAX_USER_ID} characters`
  throw new ArgumentError(caller, `needs a user id (${wanted}), not ${quote(userId)}.`)
}
