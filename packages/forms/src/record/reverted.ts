// A page that has saved can be sent again. If a field then has its first value once more, the visitor has either typed it
// back after Back, or this is a duplicate of the tab, which never had the change. Nothing tells those apart, so they are asked.
import type { Field, Path } from '../fields/field.ts'
import { getMember } from '../fields/group.ts'
import type { Conflict } from './conflicts.ts'
import { createFingerprint } from './fingerprint.ts'
import { findShape, listNames } from './shape.ts'

/** Fingerprints of what the page first showed, what it has saved, and what it sends now. The first two come from the visitor. */
type History = [first: unknown, saved: unknown, now: unknown]

const pick = (history: History, name: string) => history.map((each) => getMember(each, name)) as History

export function findReverted(
  root: Field,
  posted: unknown,
  stored: unknown,
  first: unknown,
  saved: unknown,
): Conflict[] {
  function visit(field: Field, history: History, value: unknown, path: Path): Conflict[] {
    if (findShape(field, String(path.at(-1) ?? '')) !== 'group')
      return isReverted(history) ? [{ kind: 'savedBefore', path, field, stored: value }] : []
    return listNames(field, value).flatMap((name) =>
      visit(field.findChild(name) as Field, pick(history, name), getMember(value, name), [...path, name]),
    )
  }
  return visit(root, [first, saved, createFingerprint(root, posted, '', true)], stored, [])
}

function isReverted(history: History): boolean {
  const [first, saved, now] = history.map((each) => each ?? undefined)
  if (history.some(Array.isArray)) return areRowsReverted(history.map(listRows) as [Row[], Row[], Row[]])
  if (typeof now !== 'object' && typeof saved !== 'object') return now === first && saved !== first
  return Object.keys({ ...Object(saved), ...Object(now) }).some((name) => isReverted(pick(history, name)))
}

type Row = [id: unknown, fingerprint: unknown]

const listRows = (rows: unknown) => (Array.isArray(rows) ? rows.filter(Array.isArray) : [])
const countNew = (rows: Row[]) => rows.filter(([id, hash]) => id === '' && hash).length

function areRowsReverted([first, saved, now]: [Row[], Row[], Row[]]): boolean {
  const [firstById, savedById] = [new Map(first), new Map(saved)]
  const isBack = ([id, row]: Row) =>
    firstById.has(id) && (!savedById.has(id) || isReverted([firstById.get(id), savedById.get(id), row]))
  return countNew(now) < countNew(saved) || now.some(isBack)
}
