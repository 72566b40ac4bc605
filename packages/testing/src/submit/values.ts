import { isPlainObject } from '@pagewright/core'
import { quote, TestingError } from '../errors.ts'
import type { Entry } from '../http/body.ts'
import type { FormValues } from '../types.ts'

export type Item = string | boolean | File

/** What a test gives for one name. `null` and `[]` are no items. */
export interface Assignment {
  name: string
  items: readonly Item[]
}

/** Checks the shape only, because a test runner's `File` may not be that of Node. */
export const isFile = (value: unknown): value is File =>
  typeof (value as File)?.arrayBuffer === 'function' && typeof (value as File).name === 'string'

/** Gives nested values their flat names. A list is one field's value if `takesList` says so, or else a list of rows. */
export function listAssignments(values: FormValues, takesList: (name: string) => boolean): Assignment[] {
  if (!isPlainObject(values)) {
    throw new TestingError(
      'PW_TESTING_USAGE',
      "A form's values must be an object by name, such as { email: 'a@example.com' }.",
    )
  }
  function visit(name: string, value: unknown): Assignment[] {
    if (value === undefined) return []
    const isRows = Array.isArray(value) && value.length > 0 && (value.some(isNested) || !takesList(name))
    if (isRows || isPlainObject(value)) {
      return Object.entries(value).flatMap(([key, each]) => visit(`${name}[${key}]`, each))
    }
    return [{ name, items: (value === null ? [] : [value].flat()).map((each) => toItem(name, each)) }]
  }
  return Object.entries(values).flatMap(([name, value]) => visit(name, value))
}

/** The entries of a post that has no form. */
export function flattenValues(values: FormValues): Entry[] {
  return listAssignments(values, () => true).flatMap(({ name, items }) =>
    items.map((item): Entry => [name, isFile(item) ? item : String(item)]),
  )
}

const isNested = (value: unknown) => Array.isArray(value) || isPlainObject(value)

function toItem(name: string, value: unknown): Item {
  if (typeof value === 'boolean' || isFile(value)) return value
  if (['string', 'number', 'bigint'].includes(typeof value)) return String(value)
  if (value === null || value === undefined) return ''
  throw new TestingError(
    'PW_TESTING_VALUE',
    `The value for ${quote(name)} is of the class ${Object(value).constructor?.name}. Give the text that a visitor would type, or a File.`,
  )
}
