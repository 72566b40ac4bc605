// Which fields with `when()` do not apply to a post, so that `form.live()` can hide them.
import { isObject } from '@pagewright/core'
import { holds } from '../fields/condition.ts'
import type { Field } from '../fields/field.ts'
import { getMember } from '../fields/group.ts'
import { ListField } from '../fields/list.ts'
import { createFieldSearch } from '../fields/search.ts'
import { parseName } from '../read/names.ts'
import type { Submission } from '../read/submission.ts'
import { MAX_ROWS } from './changed-rows.ts'

/** A visitor sends the names, so their length has a limit. */
const MAX_NAME_LENGTH = 200

export const hasConditions = createFieldSearch(({ description }) => description.condition !== undefined)

/** `names` are those of the page's controls, because a row of unticked checkboxes is not in the post. */
export function listUnused(root: Field, input: unknown, sent: Submission, names: readonly unknown[]): string[] {
  return names
    .slice(0, MAX_ROWS)
    .filter((name): name is string => typeof name === 'string' && name.length <= MAX_NAME_LENGTH)
    .filter((name) => !applies(root, input, sent.renumber(parseName(root, name), 'shown')))
}

function applies(root: Field, input: unknown, path: readonly (string | number)[]): boolean {
  let field = root
  let raw = input
  let siblings = input
  for (const step of path) {
    const child = field.findChild(String(step))
    if (child === undefined) break
    // The entries of a list have the siblings of that list.
    if (!(field instanceof ListField)) siblings = isObject(raw) ? raw : {}
    if (!holds(child, input, siblings)) return false
    raw = getMember(raw, String(step))
    field = child
  }
  return true
}
