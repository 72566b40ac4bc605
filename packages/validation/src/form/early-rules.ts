// A rule for a whole form waits until every field has passed, unless it names the fields that it reads.
import type { Field } from '@pagewright/forms/internal'
import { UsageError } from '../errors.ts'
import type { Rule } from '../validator/rule.ts'

/** The names of the fields that these rules say they read. */
export function listReadFields(rules: readonly Rule[]): string[] {
  const names: string[] = []
  for (const rule of rules) rule.select(({ reads = [] }) => names.push(...reads))
  return names
}

/** Throws if a rule reads a name that is no field. The rule would otherwise run before the field it meant has passed. */
export function checkReadFields(owner: string, { description }: Field, rules: readonly Rule[]): void {
  const names = listReadFields(rules)
  if (names.length === 0) return
  if (description.kind !== 'group') throw new UsageError(owner, 'has a rule with "reads", which is for form()')
  const members = description.getMembers()
  const unknown = names.find((each) => !Object.hasOwn(members, each))
  if (unknown !== undefined)
    throw new UsageError(
      'form()',
      `has a rule that reads "${unknown}". Its fields are ${Object.keys(members).join(', ')}`,
    )
}
