// How each field of a record takes part in a merge.
import type { Field } from '../fields/field.ts'
import { GroupField } from '../fields/group.ts'
import { ListField } from '../fields/list.ts'
import { UnionField } from '../fields/union.ts'

/**
 * A `group` merges member by member, and `rows` by their ids. A `value` is replaced as a whole. A password or a file is
 * `unshown`: the form cannot show it, so only the visitor can change it.
 */
export type Shape = 'group' | 'rows' | 'value' | 'unshown'

export function findShape(field: Field, name: string): Shape {
  const item = field instanceof ListField ? field.item : field
  if (item.kind.control === 'file' || item.classifyPassword(name)) return 'unshown'
  if (field instanceof ListField) return listMembers(item)?.includes('id') ? 'rows' : 'value'
  return listMembers(field) ? 'group' : 'value'
}

const members = new WeakMap<Field, readonly string[] | undefined>()

/** The names in a group, or in all the branches of a union of groups. It is `undefined` for any other field. */
export function listMembers(field: Field): readonly string[] | undefined {
  if (!members.has(field)) {
    const branches = field instanceof UnionField ? field.listChildren() : [field]
    const groups = branches.filter((each) => each instanceof GroupField)
    const names = new Set(groups.flatMap((group) => [...group.members.keys()]))
    members.set(field, groups.length === branches.length ? [...names] : undefined)
  }
  return members.get(field)
}

/** The names of a group, and those of the entries that a record field has in any of `values`. */
export function listNames(field: Field, ...values: unknown[]): string[] {
  const names = new Set(listMembers(field))
  for (const value of field instanceof GroupField && field.rest ? values : []) {
    const keys = value instanceof Map ? [...value.keys()] : typeof value === 'object' && value ? Object.keys(value) : []
    for (const key of keys) names.add(String(key))
  }
  return [...names]
}
