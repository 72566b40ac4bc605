import type { Field } from '../fields/field.ts'
import { GroupField } from '../fields/group.ts'
import { ListField } from '../fields/list.ts'
import { listFields } from '../fields/search.ts'

const known = new WeakMap<Field, readonly string[]>()

const isPassword = ([name, field]: [string, Field]) =>
  (field instanceof ListField ? field.item : field).classifyPassword(name)

/** The names of the members, at any depth, that the schema shows to be passwords. A template may give one the type `text`. */
export function listPasswords(root: Field): readonly string[] {
  if (!known.has(root)) {
    const members = listFields(root).flatMap((field) => (field instanceof GroupField ? [...field.members] : []))
    known.set(root, [...new Set(members.filter(isPassword).map(([name]) => name))])
  }
  return known.get(root) as readonly string[]
}
