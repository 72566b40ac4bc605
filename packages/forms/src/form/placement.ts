// Which issues have a control to stand at.
import type { Field } from '../fields/field.ts'
import { GroupField } from '../fields/group.ts'
import { ListField } from '../fields/list.ts'
import type { FormIssue } from '../read/issues.ts'

export function findField(root: Field, { path }: FormIssue): Field | undefined {
  let field: Field | undefined = root
  for (const step of path) {
    // Below a field about which nothing is known, or one with a single control, any name may be right.
    field = field?.findChild(String(step)) ?? (field?.listChildren().length === 0 ? field : undefined)
  }
  return field
}

/** A group, and a list of rows, have controls only for what is inside them. */
export function hasControl(root: Field, issue: FormIssue): boolean {
  const field = findField(root, issue)
  if (field instanceof ListField) return field.hasOneControl
  return field !== undefined && ![field, ...field.listChildren()].some((each) => each instanceof GroupField)
}
