// A form cannot show a file, but a record may hold something under the name of a file field, such as a path. An upload,
// or the removal of a row, must not silently undo one that someone else has made in the meantime.
import { hash } from 'node:crypto'
import { isObject } from '@pagewright/core'
import type { Field, Path } from '../fields/field.ts'
import { isEmptyUpload } from '../fields/file.ts'
import { getMember } from '../fields/group.ts'
import { ListField } from '../fields/list.ts'
import { toText } from '../formats/stored.ts'
import type { Conflict } from './conflicts.ts'
import { hashText } from './fingerprint.ts'
import { findShape, listMembers } from './shape.ts'
import { getStoredChild, MAX_DEPTH, toInput } from './stored-input.ts'

interface FileField {
  readonly field: Field
  readonly path: Path
  /** Its path with the id of each row in place of the index, so that it names the same field in a record and in a post. */
  readonly place: string
  readonly value: unknown
  /** The innermost row that it is in. */
  readonly row: { readonly field: Field; readonly value: unknown } | undefined
}

/** The fields for a single file in `value`, which is a record or a post. */
function listFileFields(
  field: Field,
  value: unknown,
  path: Path = [],
  place = '',
  row?: FileField['row'],
): FileField[] {
  if (field.kind.control === 'file') return [{ field, path, place, value, row }]
  if (value === undefined || value === null || path.length > MAX_DEPTH) return []
  const shape = findShape(field, String(path.at(-1) ?? ''))
  if (shape === 'rows' && field instanceof ListField && Array.isArray(value)) {
    return value.flatMap((each, index) =>
      listFileFields(field.item, each, [...path, index], `${place}/${toText(getStoredChild(each, 'id'))}`, {
        field: field.item,
        value: each,
      }),
    )
  }
  return (shape === 'group' ? (listMembers(field) ?? []) : []).flatMap((name) =>
    listFileFields(
      field.findChild(name) as Field,
      getStoredChild(value, name),
      [...path, name],
      `${place}/${name}`,
      row,
    ),
  )
}

function hashStored(value: unknown): string {
  if (value instanceof Uint8Array) return hashText(hash('sha256', value))
  if (value instanceof Blob) return hashText(`${getStoredChild(value, 'name')} ${value.size}`)
  return hashText(toText(value) ?? (isObject(value) ? Object.values(value).map(toText).join('\n') : ''))
}

const listStoredFiles = (root: Field, record: object | null) =>
  listFileFields(root, record).filter(({ value }) => value !== undefined && value !== null)

/** A hash of what the record holds for each file field, by the place of the field. */
export function hashStoredFiles(root: Field, record: object | null): Record<string, string> | undefined {
  const fields = listStoredFiles(root, record)
  return fields.length > 0
    ? Object.fromEntries(fields.map(({ place, value }) => [place, hashStored(value)]))
    : undefined
}

/** `seen` is what `hashStoredFiles()` gave when the form was shown. */
export function findFileConflicts(root: Field, input: unknown, record: object, seen: unknown): Conflict[] {
  const changed = listStoredFiles(root, record).filter(
    ({ place, value }) => hashStored(value) !== getMember(seen, place),
  )
  const posted = new Map(changed.length > 0 ? listFileFields(root, input).map((each) => [each.place, each]) : [])
  return changed.flatMap(({ place, path, row }): Conflict | [] => {
    const own = posted.get(place)
    if (own)
      return own.value instanceof Blob && !isEmptyUpload(own.value)
        ? { kind: 'fileChanged', path: own.path, field: own.field }
        : []
    return row
      ? { kind: 'rowChanged', path: path.slice(0, 1), field: row.field, stored: toInput(row.field, row.value) }
      : []
  })
}
