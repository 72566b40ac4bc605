// The names of a form's fields, kept after the process that has the schema has ended.
import type { FieldOutline } from '@pagewright/core'

/** A schema may contain itself, so a copy ends after this many steps, or this many fields. */
const MAX_DEPTH = 6
const MAX_FIELDS = 2000

export const ANY_FIELDS: FieldOutline = { isOpen: true, members: new Map() }

/** Copies an outline as plain data. */
export function copyOutline(form: FieldOutline): FieldOutline {
  let count = 0
  function copy(field: FieldOutline, depth: number): FieldOutline {
    if (depth > MAX_DEPTH || ++count > MAX_FIELDS) return ANY_FIELDS
    const { members, row, rest, isOpen, value } = field
    return {
      isOpen,
      value,
      members: new Map([...members].map(([name, member]) => [name, copy(member, depth + 1)])),
      row: row && copy(row, depth + 1),
      rest: rest && copy(rest, depth + 1),
    }
  }
  return copy(form, 0)
}
