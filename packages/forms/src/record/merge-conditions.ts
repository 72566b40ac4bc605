// A field with `when()` is dropped while its condition does not hold. So one person's change of the field that it depends on
// can undo another's change of the field itself.
import { holds } from '../fields/condition.ts'
import type { Field, Path } from '../fields/field.ts'
import { getMember } from '../fields/group.ts'
import type { Conflict } from './conflicts.ts'
import { createFingerprint } from './fingerprint.ts'
import type { Versions } from './versions.ts'

/** `merged` is the merge of one group. Where the other person's value would drop the visitor's work, it gets the visitor's. */
export function mergeConditions(
  group: Field,
  merged: Map<string, unknown>,
  versions: Versions,
  path: Path,
): Conflict[] {
  const { posted, stored, seen } = versions
  const conflicts: Conflict[] = []
  const addConflict = (name: string) =>
    conflicts.push({
      kind: 'changed',
      path: [...path, name],
      field: group.findChild(name) as Field,
      stored: getMember(stored, name),
    })

  for (const name of [...merged.keys()]) {
    const field = group.findChild(name)
    if (field?.description.condition === undefined) continue
    const applies = (siblings: unknown) => holds(field, siblings, siblings ?? {})
    const isChanged = (side: unknown) => {
      const fingerprint = createFingerprint(field, getMember(side, name), name)
      return fingerprint !== undefined && JSON.stringify(fingerprint) !== JSON.stringify(getMember(seen, name))
    }
    const whole = Object.fromEntries(merged)
    if (applies(whole)) continue
    if (applies(stored) && isChanged(stored)) addConflict(name)
    if (!applies(posted) || !isChanged(posted)) continue
    const names = Object.keys({ ...Object(stored), ...Object(posted) })
    const cause = names.find((other) => applies({ ...whole, [other]: getMember(posted, other) }))
    if (cause === undefined) continue
    if (getMember(posted, cause) === undefined) merged.delete(cause)
    else merged.set(cause, getMember(posted, cause))
    addConflict(cause)
  }
  return conflicts
}
