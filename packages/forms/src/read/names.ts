import { FieldTree, isObject, isPlainObject, parseKeys, parseNameInForm, reachesPrototype } from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import { GroupField } from '../fields/group.ts'

/** As in `@pagewright/body` by default. A name with more pairs of brackets stays one key. */
const MAX_DEPTH = 16

/** Whether the schema itself has a member whose name looks like a path, such as `user.name`. */
function namesMember(root: Field, name: string): boolean {
  return root instanceof GroupField
    ? root.members.has(name)
    : root.listChildren().some((each) => each instanceof GroupField && each.members.has(name))
}

/**
 * The path for a name in a template or in `fail()`. `rows[0][sku]`, `rows.0.sku` and `rows[0].sku` are the same field,
 * and `tags[]` is `tags`. A dot inside brackets is part of its key.
 */
export function parseName(root: Field, name: string): string[] {
  return parseNameInForm(root, name, namesMember)
}

/** Tests for the method, since merely naming `FormData` makes Node load its whole HTTP client. */
export function isEntryList(body: unknown): body is FormData | URLSearchParams {
  return isObject(body) && typeof body.getAll === 'function'
}

/**
 * Gives flat names such as `rows[0][sku]` the nested shape that `@pagewright/body` gives them. It is for `FormData`,
 * query strings, and parsers such as `@fastify/formbody`.
 */
export function nestFields(root: Field, body: unknown): unknown {
  const isList = isEntryList(body)
  if (!isList && !(isPlainObject(body) && Object.keys(body).some((name) => name.endsWith(']')))) return body

  const tree = new FieldTree<unknown>()
  for (const [name, value] of isList ? body : Object.entries(body)) {
    const keys = parseKeys(name)
    if (reachesPrototype(keys)) continue
    if (keys.length === 1 || keys.length > MAX_DEPTH + 1 || namesMember(root, name)) {
      if (!Array.isArray(value) || value.length < 2) tree.add([name], value)
      else for (const each of value) tree.add([name], each)
    } else for (const each of Array.isArray(value) ? value : [value]) tree.add(keys, each)
  }
  return tree.toObject()
}
