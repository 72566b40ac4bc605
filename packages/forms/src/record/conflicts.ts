// Where two people have changed the same thing, and how the second of them is told.
import { BooleanField } from '../fields/boolean.ts'
import { type Field, isBlankText, type Path } from '../fields/field.ts'
import { getMember } from '../fields/group.ts'
import { ListField, listEntries } from '../fields/list.ts'
import type { Words } from '../formats/words.ts'
import { listMembers, listNames } from './shape.ts'

export interface Conflict {
  /** Someone else has `changed` a field, changed a row that the visitor removes, removed a row that the visitor changes, and so on. */
  readonly kind: 'changed' | 'savedBefore' | 'fileChanged' | 'rowChanged' | 'rowRemoved' | 'reordered' | 'deleted'
  readonly path: Path
  readonly field: Field
  /** The other value, as a browser would send it. */
  readonly stored?: unknown
}

/** `labels` has the labels of the field's choices, by their values. */
export function explainConflict(conflict: Conflict, words: Words, labels?: ReadonlyMap<string, string>): string {
  const { kind, field, stored } = conflict
  const value = describe(field, stored, words, labels)
  if (kind === 'changed' && value === '') return words.conflicts.cleared
  return words.conflicts[kind].replace('{value}', () => value || '–')
}

function describe(field: Field, raw: unknown, words: Words, labels?: ReadonlyMap<string, string>): string {
  const join = (texts: string[], separator: string) => texts.filter((text) => text !== '').join(separator)
  if (field instanceof BooleanField && raw !== '') return field.isTicked(raw) ? words.yes : words.no
  if (isBlankText(raw)) return ''
  if (typeof raw === 'string') {
    const isTime = field.parse(raw) instanceof Date
    return labels?.get(raw) ?? (isTime ? raw.replace('T', ' ') : raw)
  }
  const branch = listMembers(field) ? field : field.resolve(raw)
  if (branch instanceof ListField) {
    const texts = listEntries(raw).map((entry) => describe(branch.item, entry.raw, words, labels))
    return join(texts, listMembers(branch.item) ? '; ' : ', ')
  }
  const names = listNames(branch, raw).filter((name) => name !== 'id')
  return join(
    names.map((name) => describe(branch.findChild(name) as Field, getMember(raw, name), words)),
    ', ',
  )
}
