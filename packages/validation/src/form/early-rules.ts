// A rule for a whole form waits until every field has passed, unless it names the fields that it reads.
import { UsageError } from '../errors.ts'
import type { Rule } from '../validator/rule.ts'
import type { FieldKind } from './content.ts'

/** The names of the fields that these rules say they read. */
export function listReadFields(rules: readonly Rule[]): string[] {
  const names: string[] = []
  for (const rule of rules) rule.select(({ reads = [] }) => names.push(...reads))
  return names
}

/** Throws for a name that is no field, because its rule would run on a value that it cannot trust. */
export function checkReadFields({ name, description }: FieldKind, rules: readonly Rule[]): void {
  const names = listReadFields(rules)
  if (names.length === 0) return
  if (description.kind !== 'group') throw new UsageError(`${name}()`, 'has a rule with "reads", which is for form()')
  const members = description.getMembers()
  const unknown = names.find((each) => !Object.hasOwn(members, each))
  if (unknown !== undefined)
    throw new UsageError(
      'form()',
      `has a rule that reads "${unknown}". Its fields are ${Object.keys(members).join(', ')}`,
    )
}
