// Turns the data of an old session into the fields of one of ours.
import { isPlainObject, toUserId } from '@pagewright/core'
import { OptionError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { encode } from '../record/codec.ts'
import { PAIRED_FIELD, toDataField } from '../record/field-names.ts'
import { isUserId, normalizeUserId } from '../record/id.ts'
import { Fields } from '../session/fields.ts'
import { Flashes } from '../session/flash.ts'
import { findUser, PASSPORT_FIELD, USER_FIELD } from '../session/login.ts'
import type { FromOptions } from '../settings/from-options.ts'
import type { OldSession } from './source.ts'

export interface Converted {
  readonly fields: Fields
  readonly user: string | undefined
  readonly expiresAt: number | undefined
}

/** `request` shows, by its decorators, which other plugins will read the session. */
export async function convert(old: OldSession, from: FromOptions, request: object): Promise<Converted> {
  const fields = new Fields()
  for (const [key, given] of Object.entries(old.data)) {
    const value = toStorable(given)
    if (key === 'flash' && isFlashLists(value) && !readsOldFlashes(from, request)) addFlashes(fields, value)
    else if (key === 'passport' && from.plugin === 'express-session') {
      fields.set(toDataField(key), convertPassport(value, request))
    } else fields.set(toDataField(key), value)
  }
  const user = from.userId ? await askForUser(old, from, fields) : guessUser(fields)
  if (user !== undefined && old.data.userId === undefined) pairWithPassport(fields)
  return { fields, user, expiresAt: old.expiresAt }
}

/** A store that keeps objects may return instances of classes. Any other would have stored their JSON. */
function toStorable(value: unknown): unknown {
  try {
    encode(value, '')
    return value
  } catch {
    return JSON.parse(JSON.stringify({ value })).value
  }
}

/** What `@fastify/flash` and `connect-flash` store. */
function isFlashLists(value: unknown): value is Record<string, unknown[]> {
  return isPlainObject(value) && Object.values(value as object).every(Array.isArray)
}

/** `@fastify/passport` registers `@fastify/flash` by itself, which an app that comes from Express has never read. */
function readsOldFlashes(from: FromOptions, request: object): boolean {
  return 'flash' in request && !(from.plugin === 'express-session' && 'passport' in request)
}

function addFlashes(fields: Fields, lists: Record<string, unknown[]>): void {
  const flashes = new Flashes(fields)
  for (const [type, messages] of Object.entries(lists)) for (const message of messages) flashes.add(type, message)
}

/** Passport stores `{ user }`, and `{}` after a logout. `@fastify/passport` stores the user alone. */
function convertPassport(value: unknown, request: object): unknown {
  const { user } = Object(value)
  return user === undefined || 'passport' in request ? user : value
}

/** Gives Passport's login the key that `login()` sets. The two keys are then one login, and end together. */
function pairWithPassport(fields: Fields): void {
  const login = fields.get(PASSPORT_FIELD)
  if (toUserId(login) === undefined) return
  if (!fields.has(USER_FIELD)) fields.set(USER_FIELD, findId(login))
  if (fields.has(USER_FIELD)) fields.set(PAIRED_FIELD, true)
}

/** Unlike `toUserId()`, this keeps a number a number, and makes up no id for a user who has none. */
function findId(login: unknown): unknown {
  if (!isPlainObject(login)) return isUserId(login) ? login : undefined
  const { id, _id, sub, userId, user } = login as Record<string, unknown>
  return findId(id ?? _id ?? sub ?? userId ?? user)
}

async function askForUser(old: OldSession, from: FromOptions, fields: Fields): Promise<string | undefined> {
  let userId: unknown
  try {
    userId = await from.userId?.(old.data)
  } catch (cause) {
    const reason = 'threw. It also gets sessions in which nobody is logged in, and should return undefined for those.'
    throw new OptionError('from.userId', reason, { cause })
  }
  if (userId === undefined || userId === null || userId === false) return undefined
  if (!isUserId(userId)) throw new OptionError('from.userId', `must return a user id, not ${quote(userId)}.`)
  fields.set(USER_FIELD, userId)
  return normalizeUserId(userId, 'from.userId')
}

function guessUser(fields: Fields): string | undefined {
  const user = findUser(fields)
  // A user without an id is described by its texts, one a line. They may be private, and no app would ask for them.
  return isUserId(user) && !user.includes('\n') ? user : undefined
}
