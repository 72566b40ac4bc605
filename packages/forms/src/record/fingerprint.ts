// A form carries a fingerprint of what each field showed, so that a post tells which of them the visitor has changed.
import { hash } from 'node:crypto'
import { isPlainObject } from '@pagewright/core'
import { BooleanField } from '../fields/boolean.ts'
import { DecimalField } from '../fields/decimal.ts'
import { type Field, isBlankText } from '../fields/field.ts'
import { isEmptyUpload } from '../fields/file.ts'
import { getMember } from '../fields/group.ts'
import { ListField, listEntries } from '../fields/list.ts'
import { toText } from '../formats/stored.ts'
import { findShape, listMembers, listNames } from './shape.ts'

/** A hash for a value, an object for a group, and pairs of an id and a row for rows. A blank field has none. */
export type Fingerprint = string | { [name: string]: Fingerprint } | [id: string, row: Fingerprint][] | undefined

/** 48 bits. They only have to tell a few values of one field apart. */
export const hashText = (text: string) => hash('sha256', text, 'base64url').slice(0, 8)

/** `raw` is what the field's controls send. With `isPost` it may have new rows, each of which gets the id `''` and one hash. */
export function createFingerprint(field: Field, raw: unknown, name = '', isPost = false): Fingerprint {
  const shape = findShape(field, name)
  if (raw === undefined || shape === 'unshown') return undefined
  if (shape === 'group') {
    const toEntry = (key: string) => [
      key,
      createFingerprint(field.findChild(key) as Field, getMember(raw, key), key, isPost),
    ]
    const entries = listNames(field, raw).map(toEntry)
    return entries.some(([, each]) => each !== undefined) ? Object.fromEntries(entries) : undefined
  }
  if (field instanceof ListField && (isPost ? shape === 'rows' : hasRowIds(field, raw, name))) {
    const rows = listEntries(raw).map(({ raw: row }): [string, Fingerprint] => {
      const id = getRowId(field, row)
      return [id, id === '' ? hashRow(field.item, row) : createFingerprint(field.item, row, '', isPost)]
    })
    return rows.length > 0 ? rows : undefined
  }
  return hashValue(field, raw, name)
}

/** Whether these stored rows can be told apart by their ids. If not, the list is one value. */
export function hasRowIds(list: ListField, raw: unknown, name: string): boolean {
  if (findShape(list, name) !== 'rows') return false
  const ids = listEntries(raw).map((entry) => getRowId(list, entry.raw))
  return !ids.includes('') && new Set(ids).size === ids.length
}

/** A new row has `''`. */
export function getRowId({ item }: ListField, row: unknown): string {
  return toCanonical(item.findChild('id') as Field, getMember(row, 'id'), 'id')
}

/** The same for a new row and for the row that was stored from it: its id and its files do not count. */
export function hashRow(item: Field, row: unknown): string | undefined {
  const isShown = (key: string) => key !== 'id' && findShape(item.findChild(key) as Field, key) !== 'unshown'
  const names = listNames(item, row).filter(isShown)
  return hashValue(item, Object.fromEntries(names.map((key) => [key, getMember(row, key)])), '')
}

export function hashValue(field: Field, raw: unknown, name: string): string | undefined {
  const text = toCanonical(field, raw, name)
  return text === '' ? undefined : hashText(text)
}

/** The same text for all the ways in which browsers and locales write one value, and `''` for a blank. */
export function toCanonical(field: Field, raw: unknown, name: string): string {
  if (field instanceof BooleanField) {
    const isUnknown = field.description.isNullable && raw !== undefined && isBlankText(raw)
    return isUnknown ? 'unknown' : field.isTicked(raw) ? 'true' : ''
  }
  if (isBlankText(raw) || isEmptyUpload(raw)) return ''
  if (raw instanceof Blob || findShape(field, name) === 'unshown') return toArrayText([raw].flat().map(describeUnshown))

  const branch = listMembers(field) ? field : field.resolve(raw)
  if (branch instanceof ListField) {
    const texts = branch.listUsedEntries(raw, true).map((entry) => toCanonical(branch.item, entry.raw, name))
    // Checkboxes are sent in the order of the page, which need not be that of the record.
    return texts.length === 0 ? '' : JSON.stringify(branch.hasOneControl ? texts.sort() : texts)
  }
  if (listMembers(branch)) {
    const describe = (key: string) => {
      const text = toCanonical(branch.findChild(key) as Field, getMember(raw, key), key)
      return text && `${key}=${text}`
    }
    return toArrayText(listNames(branch, raw).sort().map(describe))
  }
  if (typeof raw !== 'string') return JSON.stringify(raw)
  const value = field.parse(raw) ?? raw
  if (field instanceof DecimalField) return dropFinalZeros(String(value))
  if (value instanceof Date) return String(value.getTime())
  return isPlainObject(value) || Array.isArray(value) ? JSON.stringify(value) : (toText(value) ?? raw)
}

/** Says only that there is a password or a file, so that no hash can be made of it. */
const describeUnshown = (raw: unknown) => (isBlankText(raw) || isEmptyUpload(raw) ? '' : 'new')

function toArrayText(texts: string[]): string {
  const filled = texts.filter((text) => text !== '')
  return filled.length === 0 ? '' : JSON.stringify(filled)
}

/** A database writes 4 as 4.00. */
function dropFinalZeros(text: string): string {
  let end = text.length
  if (!text.includes('.')) return text
  while (text[end - 1] === '0') end--
  return text.slice(0, text[end - 1] === '.' ? end - 1 : end)
}
