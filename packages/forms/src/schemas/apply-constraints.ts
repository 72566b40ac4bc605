import type { Constraint } from '../fields/constraints.ts'
import { findKind } from '../fields/create.ts'
import type { Description } from '../fields/description.ts'

export function applyConstraints(description: Description, constraints: readonly Constraint[]): Description {
  if (constraints.length === 0) return description
  let applied = findKind(description).constrain(description, constraints)
  // A notation comes last, because it can turn text into another kind of field.
  for (const constraint of constraints) if (constraint.is === 'notation') applied = constraint.convert(applied)
  return constraints.some(({ is }) => is === 'change') ? withChange(applied) : applied
}

/** For a schema whose output is not its input. */
export function withChange(description: Description): Description {
  return { ...description, change: 'change' }
}
