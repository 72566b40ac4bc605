import { FieldTree, isObject, isPlainObject, parseKeys, reachesPrototype } from '@pagewright/core'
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
  const [head = ''] = name.split('[', 1)
  const literal = namesMember(root, name) ? name : namesMember(root, head) ? head : ''
  const steps = Array.from(name.slice(literal.length).matchAll(/\[([^[\]]+)\]|[^.[\]]+/g), ([step, key]) => key ?? step)
  return literal === '' ? steps : [literal, ...steps]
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

/** If the schema has no field of this name, the names that it does have at the step where the two part. */
export function suggestNames(root: Field, name: string): string[] | undefined {
  let field = root
  for (const step of parseName(root, name)) {
    const child = field.findChild(step)
    if (child !== undefined) field = child
    else if (field.description.kind === 'unknown') return undefined
    else {
      const groups = [field, ...(field.description.kind === 'union' ? field.listChildren() : [])].filter(
        (each) => each instanceof GroupField,
      )
      const names = new Set(groups.flatMap(({ members }) => [...members.keys()]))
      // A group that names no member is one whose members we cannot see.
      return groups.length > 0 && names.size === 0 ? undefined : [...names]
    }
  }
  return undefined
}
