// One post of a form that edits a record.
import { isPlainObject } from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import { getMember } from '../fields/group.ts'
import { pack, unpack } from '../read/own-fields.ts'
import type { Conflict } from './conflicts.ts'
import { createFingerprint } from './fingerprint.ts'
import { Merge } from './merge.ts'
import { findReverted } from './reverted.ts'
import { findShape, listMembers, listNames } from './shape.ts'
import { findFileConflicts, hashStoredFiles } from './stored-files.ts'
import { getStoredChild, toInput } from './stored-input.ts'

/** `null` is a record that does not exist yet. */
export type StoredRecord = object | null

export interface Edit {
  /** The post, with the stored value in each field that the visitor left alone. */
  readonly input: unknown
  readonly conflicts: readonly Conflict[]
  /** The names at the top under which the visitor has changed something. For a new record it is `undefined`. */
  readonly changed: ReadonlySet<string> | undefined
}

/** The value of the hidden field `_seen`. */
export function formatSeen(root: Field, record: StoredRecord): string {
  const fingerprint = createFingerprint(root, toInput(root, record ?? undefined))
  const files = hashStoredFiles(root, record)
  return pack([record === null ? 0 : 1, fingerprint, ...(files ? [files] : [])])
}

/** `_seen` for a page whose post has been saved, and whose later changes count from that post. It keeps what the page first showed. */
export function formatSeenAfter(root: Field, posted: unknown, seenText: string): string | undefined {
  const unpacked = unpack(seenText)
  if (!Array.isArray(unpacked)) return undefined
  const [existed, fingerprint, files, first = fingerprint] = unpacked
  return pack([existed, createFingerprint(root, posted, '', true), files, first])
}

/** Without `seenText`, the post is taken to come from a form that showed the record as it is now. */
export function mergePost(
  root: Field,
  posted: unknown,
  record: StoredRecord,
  seenText: string | undefined,
  ticks: readonly string[] | undefined,
): Edit {
  const unpacked = seenText === undefined ? undefined : unpack(seenText)
  const [existed, fingerprint, files, first] = Array.isArray(unpacked) ? unpacked : []
  if (record === null)
    return {
      input: posted,
      conflicts: existed === 1 ? [{ kind: 'deleted', path: [], field: root }] : [],
      changed: undefined,
    }
  if (!listMembers(root)) return { input: posted, conflicts: [], changed: undefined }

  const stored = toInput(root, record)
  const seen = seenText === undefined ? createFingerprint(root, stored) : (fingerprint ?? undefined)
  const merge = new Merge(ticks)
  const input = merge.merge(root, { posted, stored, seen }, [])
  const fileConflicts = seenText === undefined ? [] : findFileConflicts(root, input, record, files)
  const isNew = ({ path }: Conflict) => !merge.conflicts.some((other) => String(other.path) === String(path))
  const reverted = first === undefined ? [] : findReverted(root, posted, stored, first, fingerprint)
  return {
    input,
    conflicts: [...merge.conflicts, ...[...reverted, ...fileConflicts].filter(isNew)],
    changed: merge.changed,
  }
}

/** JSON says nothing of what its sender saw. Its members are the changes, and the others take their stored values. */
export function mergeData(root: Field, posted: unknown, record: StoredRecord): Edit {
  if (record === null || !isPlainObject(posted)) return { input: posted, conflicts: [], changed: undefined }
  const kept = listNames(root, record).flatMap((name) => {
    const field = root.findChild(name) as Field
    const value = getStoredChild(record, name)
    const isUsable = value !== undefined && (value !== null || field.description.isNullable)
    return isUsable && findShape(field, name) !== 'unshown' ? [[name, field.encode(value)]] : []
  })
  return { input: { ...Object.fromEntries(kept), ...posted }, conflicts: [], changed: new Set(Object.keys(posted)) }
}

/** Picks the visitor's changes from the schema's output. It also clears a stored field whose condition no longer holds. */
export function pickChanges(root: Field, data: unknown, { input, changed }: Edit, record: StoredRecord) {
  if (changed === undefined || !isPlainObject(data)) return { data, changes: data }
  const names = listNames(root, input)
  const ruledOut = names.flatMap((name) => {
    const field = root.findChild(name) as Field
    const { condition, isNullable } = field.description
    const isStored = (getStoredChild(record, name) ?? null) !== null && findShape(field, name) !== 'unshown'
    const isRuledOut = condition !== undefined && (getMember(data, name) ?? null) === null
    return isRuledOut && isStored && changed.size > 0 ? [[name, isNullable ? null : undefined]] : []
  })
  const whole = ruledOut.length > 0 ? { ...data, ...Object.fromEntries(ruledOut) } : data

  // A transform may work out further members from any of the fields.
  const derived = changed.size > 0 ? Object.keys(data).filter((name) => !names.includes(name)) : []
  // A transform may also drop a field, as one does the repetition of a password. A field that was cleared is missing too.
  const isOutput = (name: string) => Object.hasOwn(whole, name) || isCleared(getMember(input, name))
  const own = names.filter((name) => changed.has(name) && isOutput(name))
  const picked = [...own, ...derived].map((name) => [name, getMember(whole, name)])
  return { data: whole, changes: Object.fromEntries([...picked, ...ruledOut]) }
}

function isCleared(raw: unknown): boolean {
  if (typeof raw === 'string') return raw.trim() === ''
  return raw === undefined || ((Array.isArray(raw) || isPlainObject(raw)) && Object.values(raw).every(isCleared))
}
