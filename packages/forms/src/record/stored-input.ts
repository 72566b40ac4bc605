import { isObject, isPlainObject } from '@pagewright/core'
import { BooleanField } from '../fields/boolean.ts'
import type { Field } from '../fields/field.ts'
import { ListField } from '../fields/list.ts'
import { UnionField } from '../fields/union.ts'
import { findShape, listMembers, listNames } from './shape.ts'

/** Records may refer to each other, and so may the parts of a schema. */
export const MAX_DEPTH = 32

/** Unlike a post, the app's values may be instances with getters, as the rows of an ORM are. */
export function getStoredChild(parent: unknown, key: string): unknown {
  if (parent instanceof Map) return parent.get(key) ?? parent.get(Number(key))
  const child = isObject(parent) ? parent[key] : undefined
  return typeof child === 'function' ? undefined : child
}

/** What a browser would send for a form that shows this stored value, and that the visitor leaves alone. */
export function toInput(field: Field, stored: unknown, name = '', depth = 0): unknown {
  if (depth > MAX_DEPTH || findShape(field, name) === 'unshown') return undefined
  const isMissing = stored === undefined || (stored === null && !field.description.isNullable)
  const value = field.encode(isMissing ? field.getPreset() : stored)
  const isEmpty = value === undefined || value === null
  const isStructured = Array.isArray(value) || isPlainObject(value)
  const branch = field instanceof UnionField && isStructured && !listMembers(field) ? field.resolve(value) : field

  if (listMembers(branch)) {
    if (isEmpty && !field.isRequired) return undefined
    const toMember = (key: string) =>
      toInput(branch.findChild(key) as Field, getStoredChild(value, key), key, depth + 1)
    return Object.fromEntries(listNames(branch, value).map((key) => [key, toMember(key)]))
  }
  if (branch instanceof ListField)
    return isEmpty ? undefined : branch.listValues(value).map((each) => toItem(branch.item, each, name, depth))
  if (isEmpty) return value === null && field.description.isNullable ? '' : undefined

  const text = field.format(value, undefined)
  // An unticked box sends nothing, and a schema that reads the box's own word may refuse any other.
  return field instanceof BooleanField && !field.isTicked(text) && !field.description.isNullable ? undefined : text
}

/** In a list of booleans, `false` is an entry like any other. */
function toItem(item: Field, value: unknown, name: string, depth: number): unknown {
  return item instanceof BooleanField ? item.format(value) : toInput(item, value, name, depth + 1)
}
