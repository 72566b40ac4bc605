import { hash } from 'node:crypto'
import { toUserId, type Visitor } from '@pagewright/core'
import { toDataField } from '../record/field-names.ts'
import { getLoginPrefix, type IdParts } from '../record/id.ts'

export const USER_FIELD = toDataField('userId')

/** The keys in which `login()`, apps with their own login code, and `@fastify/passport` keep the user. */
const LOGIN_FIELDS = [USER_FIELD, toDataField('user'), toDataField('passport')]
/** Some apps log out by assigning `null` or `false`. The strings are those values as they are stored. */
const LOGGED_OUT: readonly unknown[] = [undefined, null, false, 'null', 'false']

/** `read` returns a field's value. */
export function describeVisitor(id: IdParts | undefined, read: (field: string) => unknown): Visitor {
  const user = LOGIN_FIELDS.map((field) => toUserId(read(field))).find((each) => each !== undefined)
  return {
    user,
    session: id?.key,
    get login() {
      if (user === undefined || id === undefined) return undefined
      return hash('sha256', `${id.key} ${getLoginPrefix(id.generation)} ${user}`, 'base64url').slice(0, 16)
    },
  }
}

/** Whether a field that holds a user is set. `read` returns a field's value or its stored text. */
export function hasLogin(read: (field: string) => unknown, extraKey: string | undefined): boolean {
  const fields = typeof extraKey === 'string' ? [...LOGIN_FIELDS, toDataField(extraKey)] : LOGIN_FIELDS
  return fields.some((field) => !LOGGED_OUT.includes(read(field)))
}
