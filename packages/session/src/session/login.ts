import { toDataField } from '../record/field-names.ts'

export const USER_FIELD = toDataField('userId')

/** The keys in which `login()`, apps with their own login code, and `@fastify/passport` keep the user. */
const LOGIN_FIELDS = [USER_FIELD, toDataField('user'), toDataField('passport')]
/** Some apps log out by assigning `null` or `false`. The strings are those values as they are stored. */
const LOGGED_OUT: readonly unknown[] = [undefined, null, false, 'null', 'false']

/** Whether a field that holds a user is set. `read` returns a field's value or its stored text. */
export function hasLogin(read: (field: string) => unknown, extraKey: string | undefined): boolean {
  const fields = typeof extraKey === 'string' ? [...LOGIN_FIELDS, toDataField(extraKey)] : LOGIN_FIELDS
  return fields.some((field) => !LOGGED_OUT.includes(read(field)))
}
