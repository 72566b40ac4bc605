import { toUserId, type Visitor } from '@pagewright/core'
import { toDataField } from '../record/field-names.ts'
import { nameLogin } from '../record/id.ts'
import { findStart, type Policy } from '../record/policy.ts'
import type { Draft } from './draft.ts'
import type { Fields } from './fields.ts'

export const USER_FIELD = toDataField('userId')
export const PASSPORT_FIELD = toDataField('passport')

/** The keys in which `login()`, apps with their own login code, and `@fastify/passport` keep the user. */
const LOGIN_FIELDS = [USER_FIELD, toDataField('user'), PASSPORT_FIELD]
/** Some apps log out by assigning `null` or `false`. The strings are those values as they are stored. */
const LOGGED_OUT: readonly unknown[] = [undefined, null, false, 'null', 'false']

/** A class, because V8 keeps the getter of an object literal, and with it the whole request, until a full garbage collection. */
export class SessionVisitor implements Visitor {
  readonly user: string | undefined
  readonly session: string | undefined
  readonly #draft: Draft
  readonly #policy: Policy

  constructor(draft: Draft, policy: Policy) {
    this.user = findUser(draft.fields)
    this.session = draft.record?.key
    this.#draft = draft
    this.#policy = policy
  }

  get login(): string | undefined {
    const { record } = this.#draft
    return record && this.user !== undefined ? nameLogin(record) : undefined
  }

  get loggedInAt(): number | undefined {
    const { record } = this.#draft
    // Only login() notes the time.
    return record?.userId && this.user !== undefined ? findStart(record, this.#policy) : undefined
  }

  get lapsedLogin(): string | undefined {
    return this.#draft.lapsedLogin
  }
}

export function findUser(fields: Fields): string | undefined {
  let user: string | undefined
  for (const field of LOGIN_FIELDS) user ??= toUserId(fields.get(field))
  return user
}

/** Whether a field that holds a user is set. `read` returns a field's value or its stored text. */
export function hasLogin(read: (field: string) => unknown, extraKey: string | undefined): boolean {
  const fields = typeof extraKey === 'string' ? [...LOGIN_FIELDS, toDataField(extraKey)] : LOGIN_FIELDS
  return fields.some((field) => !LOGGED_OUT.includes(read(field)))
}
