import { hash } from 'node:crypto'
import { toUserId, type Visitor } from '@pagewright/core'
import { toDataField } from '../record/field-names.ts'
import { getLoginPrefix, type IdParts } from '../record/id.ts'

export const USER_FIELD = toDataField('userId')
export const PASSPORT_FIELD = toDataField('passport')

/** The keys in which `login()`, apps with their own login code, and `@fastify/passport` keep the user. */
const LOGIN_FIELDS = [USER_FIELD, toDataField('user'), PASSPORT_FIELD]
/** Some apps log out by assigning `null` or `false`. The strings are those values as they are stored. */
const LOGGED_OUT: readonly unknown[] = [undefined, null, false, 'null', 'false']

/** A class, because V8 keeps the getter of an object literal, and with it the whole request, until a full garbage collection. */
class SessionVisitor implements Visitor {
  readonly user: string | undefined
  readonly session: string | undefined
  readonly #generation: string | undefined

  constructor(id: IdParts | undefined, user: string | undefined) {
    this.user = user
    this.session = id?.key
    this.#generation = id?.generation
  }

  get login(): string | undefined {
    if (this.user === undefined || this.#generation === undefined) return undefined
    return hash('sha256', `${this.session} ${getLoginPrefix(this.#generation)} ${this.user}`, 'base64url').slice(0, 16)
  }
}

/** `read` returns a field's value. */
export function describeVisitor(id: IdParts | undefined, read: (field: string) => unknown): Visitor {
  let user: string | undefined
  for (const field of LOGIN_FIELDS) user ??= toUserId(read(field))
  return new SessionVisitor(id, user)
}

/** Whether a field that holds a user is set. `read` returns a field's value or its stored text. */
export function hasLogin(read: (field: string) => unknown, extraKey: string | undefined): boolean {
  const fields = typeof extraKey === 'string' ? [...LOGIN_FIELDS, toDataField(extraKey)] : LOGIN_FIELDS
  return fields.some((field) => !LOGGED_OUT.includes(read(field)))
}
