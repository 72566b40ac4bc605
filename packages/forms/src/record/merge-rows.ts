// Merges the rows of a list by their ids.
import type { Field, Path } from '../fields/field.ts'
import { type ListField, listEntries } from '../fields/list.ts'
import { createFingerprint, getRowId, hashRow } from './fingerprint.ts'
import { listMembers } from './shape.ts'
import type { Merger, Versions } from './versions.ts'

interface Row {
  /** `''` for a new row. */
  readonly id: string
  readonly posted?: unknown
}

export function mergeRows(merger: Merger, list: ListField, versions: Versions, path: Path): unknown[] | undefined {
  const { item } = list
  const seenRows = Array.isArray(versions.seen) ? (versions.seen.filter(Array.isArray) as [string, unknown][]) : []
  const seen = new Map(seenRows.filter(([id]) => id !== ''))
  const stored = new Map(listEntries(versions.stored).map(({ raw }) => [getRowId(list, raw), raw]))
  const posted: Row[] = listEntries(versions.posted).map(({ raw }) => ({ id: getRowId(list, raw), posted: raw }))
  const postedIds = new Set(posted.map(({ id }) => id))

  for (const [id, row] of stored) {
    if (!seen.has(id) || postedIds.has(id)) continue
    merger.noteChange(path)
    const wasChanged = JSON.stringify(createFingerprint(item, row)) !== JSON.stringify(seen.get(id))
    if (wasChanged) merger.conflicts.push({ kind: 'rowChanged', path, field: item, stored: row })
  }

  /** A row that someone else has removed stays only if this visitor has changed it. */
  function isStillWanted({ id, posted }: Row): boolean {
    if (!seen.has(id) || stored.has(id)) return true
    const trial = merger.createTrial()
    trial.merge(item, { posted, stored: undefined, seen: seen.get(id) }, [...path, 0])
    return trial.changed.size > 0
  }
  const added = [...stored].filter(([id]) => !seen.has(id) && !postedIds.has(id))
  const saved = seenRows.flatMap(([id, hash]) => (id === '' && typeof hash === 'string' ? hash : []))
  const { rows, hasRemoved } = addOthersRows(item, posted.filter(isStillWanted), added, saved)
  if (hasRemoved) merger.noteChange(path)

  const ordered = mergeOrder(merger, rows, [[...seen.keys()], [...stored.keys()]], { list, path })
  const merged = ordered.map(({ id, posted }, index) => {
    const rowPath = [...path, index]
    if (posted === undefined) return stored.get(id)
    if (stored.has(id)) return merger.merge(item, { posted, stored: stored.get(id), seen: seen.get(id) }, rowPath)
    if (!item.isUnused(posted, true)) merger.noteChange(path)
    if (id === '') return posted
    if (seen.has(id))
      merger.conflicts.push({ kind: 'rowRemoved', path: [...rowPath, ...findFirstMember(item)], field: item })
    // The record has no row with this id, so the row is a new one. Its id might be that of another record's row.
    return item.findChild('id')?.isRequired ? posted : { ...(posted as object), id: '' }
  })
  return merged.length > 0 ? merged : undefined
}

/**
 * Puts the rows that others have added after the last row that has an id. But the visitor may have saved new rows, and gone
 * back to the page on which they have no ids. `saved` has their hashes, if drafts knows them. Such a row is not added
 * twice, and goes if the visitor has since changed or removed it.
 */
function addOthersRows(item: Field, rows: Row[], added: [id: string, row: unknown][], saved: string[]) {
  if (added.length === 0) return { rows, hasRemoved: false }
  const others = added.map(([id, row]) => ({ id, hash: hashRow(item, row) }))
  const [unmatched, unposted] = [new Bag(others.map(({ hash }) => hash)), new Bag(saved)]
  const own = rows.filter(({ id, posted }) => {
    const hash = id === '' ? hashRow(item, posted) : undefined
    return hash === undefined || ![unmatched.take(hash), unposted.take(hash)].includes(true)
  })
  const kept = others.filter(({ hash }) => !(unmatched.take(hash) && unposted.take(hash))).map(({ id }) => ({ id }))
  return {
    rows: own.toSpliced(own.findLastIndex(({ id }) => id !== '') + 1, 0, ...kept),
    hasRemoved: kept.length < others.length,
  }
}

/** A set that counts. */
class Bag {
  readonly #counts = new Map<unknown, number>()

  constructor(items: readonly unknown[]) {
    for (const item of items) this.#counts.set(item, (this.#counts.get(item) ?? 0) + 1)
  }

  take(item: unknown): boolean {
    const count = this.#counts.get(item) ?? 0
    if (count > 0) this.#counts.set(item, count - 1)
    return count > 0
  }
}

/** The stored order holds, unless this visitor has moved rows. New rows keep their places. */
function mergeOrder(
  merger: Merger,
  rows: Row[],
  [seenIds, storedIds]: [string[], string[]],
  { list, path }: { list: ListField; path: Path },
): Row[] {
  const rowIds = rows.map(({ id }) => id)
  const [inRows, inSeen] = [new Set(rowIds), new Set(seenIds)]
  const common = new Set(storedIds.filter((id) => inRows.has(id) && inSeen.has(id)))
  const [mine, base, theirs] = [rowIds, seenIds, storedIds].map((ids) => ids.filter((id) => common.has(id)).join('\n'))
  if (mine !== base) {
    merger.noteChange(path)
    if (theirs !== base && theirs !== mine) merger.conflicts.push({ kind: 'reordered', path, field: list })
    return rows
  }
  const positions = new Map(storedIds.map((id, position) => [id, position]))
  const byPosition = (a: Row, b: Row) => Number(positions.get(a.id)) - Number(positions.get(b.id))
  const sorted = rows.filter(({ id }) => positions.has(id)).sort(byPosition)
  let next = 0
  return rows.map((row) => (positions.has(row.id) ? (sorted[next++] as Row) : row))
}

/** A message about a row goes to its first visible field, because most templates have no place for one about the row. */
function findFirstMember(item: Field): string[] {
  return (listMembers(item) ?? []).filter((name) => name !== 'id').slice(0, 1)
}
