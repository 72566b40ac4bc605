import { type FieldOutline, lazy, type ValueOutline } from '@pagewright/core'
import type { Description } from '../fields/description.ts'
import type { Field } from '../fields/field.ts'
import { GroupField } from '../fields/group.ts'

/** Lists the names in a field, for the tools. Each level is made on first use, because a schema may contain itself. */
export function outlineField(field: Field): FieldOutline {
  const branches = field.description.kind === 'union' ? field.listChildren() : [field]
  const groups = branches.filter((each) => each instanceof GroupField)
  const names = new Set(groups.flatMap(({ members }) => [...members.keys()]))
  const getMembers = lazy(() => new Map([...names].map((name) => [name, outlineField(field.findChild(name) as Field)])))

  /** All the keys that no member has lead to one field, and so do all such indexes. */
  function outlineOthers(toKey: (count: number) => string): FieldOutline | undefined {
    let count = 0
    while (names.has(toKey(count))) count++
    const child = field.findChild(toKey(count))
    return child && outlineField(child)
  }

  return {
    // A group with no known members may be one that we cannot look into.
    isOpen: field.description.kind === 'unknown' || (groups.length > 0 && names.size === 0),
    value: outlineValue(field.description),
    get members() {
      return getMembers()
    },
    get row() {
      return outlineOthers(String)
    },
    get rest() {
      return outlineOthers((count) => `key${count}`)
    },
  }
}

function outlineValue(description: Description): ValueOutline | undefined {
  // A function of the app stands between the field and its value, which may then be anything.
  if (description.isPreprocessed || description.encode || description.change === 'change') return undefined
  if (description.kind === 'choice') return { kind: 'choice', choices: description.choices.map(String) }
  if (description.kind === 'number') return { kind: description.isExact ? 'decimal' : 'number' }
  if (description.kind === 'bigint') return { kind: 'decimal' }
  if (description.kind === 'date') return { kind: 'date' }
  if (description.kind === 'boolean') return description.words ? undefined : { kind: 'boolean' }
  if (description.kind !== 'text') return undefined
  return { kind: /^(day|time)/.test(description.format ?? '') ? 'date' : 'text' }
}
