// A row has up to three indexes: the one that was sent, its place on the page when the form is shown again, and its place
// in the value, from which spare rows are dropped.
import { isObject, isPlainObject } from '@pagewright/core'
import type { Field, Path } from '../fields/field.ts'
import { getMember } from '../fields/group.ts'
import { type Entry, hasGaps, ListField, listEntries } from '../fields/list.ts'

/** For each list whose gaps were closed, the index under which each of its rows was sent. */
export type SentIndexes = Map<unknown, number[]>

const isDigit = (code: number) => code >= 48 && code <= 57

/** A quick test that spares most posts the work of `closeGaps`. */
export function mayHaveGaps(raw: unknown): boolean {
  if (Array.isArray(raw)) return raw.some(mayHaveGaps)
  if (!isPlainObject(raw)) return false
  for (const key in raw) if (isDigit(key.charCodeAt(0)) || mayHaveGaps(raw[key])) return true
  return false
}

/** Numbers the rows of each list anew, so that errors, values and names agree. Only what changes is copied. */
export function closeGaps(field: Field, raw: unknown, sentIndexes: SentIndexes): unknown {
  if (!isObject(raw) || raw instanceof Blob) return raw
  const branch = field.resolve(raw)
  const isRenumbered = branch instanceof ListField && hasGaps(raw)
  let closed = (isRenumbered ? Object.values(raw) : raw) as Record<string, unknown>

  for (const key of Object.keys(closed)) {
    const child = typeof closed[key] === 'object' ? branch.findChild(key) : undefined
    const changed = child ? closeGaps(child, closed[key], sentIndexes) : closed[key]
    if (changed === closed[key]) continue
    if (closed === raw) closed = (Array.isArray(raw) ? [...raw] : { ...raw }) as typeof closed
    closed[key] = changed
  }
  if (isRenumbered) sentIndexes.set(closed, Object.keys(raw).map(Number))
  return closed
}

/** Returns a function that turns a path in the value into the path of its control. */
export function createPathMapper(root: Field, input: unknown, isPost: boolean): (path: Readonly<Path>) => Path {
  const usedEntries = new Map<unknown, Entry[]>()
  return (path) => {
    let field: Field | undefined = root
    let raw = input
    return path.map((step) => {
      field = field?.resolve(raw)
      let entry: Entry | undefined
      if (field instanceof ListField && typeof step === 'number') {
        if (!usedEntries.has(raw)) usedEntries.set(raw, field.listUsedEntries(raw, isPost))
        entry = usedEntries.get(raw)?.[step]
      }
      raw = entry ? entry.raw : getMember(raw, String(step))
      field = field?.findChild(String(step))
      return entry?.index ?? step
    })
  }
}

/** Turns the path of a control as it was sent into its path once the gaps are closed, or the other way. */
export function renumberPath(
  input: unknown,
  sentIndexes: SentIndexes,
  path: Readonly<Path>,
  to: 'shown' | 'sent',
): Path {
  let raw = input
  return path.map((step) => {
    const sent = sentIndexes.get(raw)
    const other = (to === 'shown' ? sent?.indexOf(Number(step)) : sent?.[Number(step)]) ?? step
    raw = getMember(raw, String(to === 'shown' ? other : step))
    return other
  })
}

/** Returns a copy of `raw` without the row at `path`. The rows that move up keep the indexes that they were sent with. */
export function removeRow(raw: unknown, [step, ...rest]: Readonly<Path>, sentIndexes: SentIndexes): unknown {
  if (rest.length === 0) {
    const entries = listEntries(raw)
    const kept = entries.filter((_, position) => position !== Number(step))
    const rows = kept.map((entry) => entry.raw)
    sentIndexes.set(
      rows,
      kept.map(({ index }) => sentIndexes.get(raw)?.[index] ?? index),
    )
    return rows
  }
  const child = getMember(raw, String(step))
  if (child === undefined) return raw
  const changed = removeRow(child, rest, sentIndexes)
  const copy = Array.isArray(raw) ? raw.with(Number(step), changed) : { ...(raw as object), [String(step)]: changed }
  const sent = sentIndexes.get(raw)
  if (sent) sentIndexes.set(copy, sent)
  return copy
}
