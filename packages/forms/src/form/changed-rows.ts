import { formatFieldName, isObject } from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import { ListField } from '../fields/list.ts'
import type { RowChange } from '../read/row-change.ts'
import { type Control, findControl } from './control.ts'
import type { ChangedList, ShownValues } from './shown-values.ts'

/** The most rows that a list shows after a post. It equals the most fields that a posted form may have. */
export const MAX_ROWS = 10_000
/** After a post, a list shows at most this many rows more than its maximum, or than were sent. */
export const MAX_SURPLUS = 100

export function findRowBounds({ field }: Control): { min: number; max: number } {
  const { minItems = 0, maxItems = MAX_ROWS } = field instanceof ListField ? field.description : {}
  // A list that may be left out may have no rows, whatever its minimum.
  return { min: field.isRequired ? minItems : 0, max: Math.min(maxItems, MAX_ROWS) }
}

/** The most rows that this field shows after a post. */
export function findRowLimit(field: Field | undefined): number {
  const maxItems = field instanceof ListField ? field.description.maxItems : undefined
  return Math.min((maxItems ?? MAX_ROWS) + MAX_SURPLUS, MAX_ROWS)
}

/** Whether a post has a list with more rows than it can show. */
export function exceedsRowLimit(field: Field | undefined, raw: unknown): boolean {
  if (!isObject(raw) || raw instanceof Blob) return false
  const branch = field?.resolve(raw)
  if (branch instanceof ListField && branch.hasOneControl) return false
  if (Array.isArray(raw) && raw.length > findRowLimit(branch)) return true
  return Object.keys(raw).some(
    (key) => typeof raw[key] === 'object' && exceedsRowLimit(branch?.findChild(key), raw[key]),
  )
}

/** Adds or removes a row of the post that `values` shows, if the list's bounds allow that. */
export function changeRows(root: Field, values: ShownValues, { list, count, remove }: RowChange): ChangedList {
  const { submission } = values
  const sentPath = findControl(root, list).path
  const control = findControl(root, formatFieldName(submission?.renumber(sentPath, 'shown') ?? sentPath))
  const { key, path } = control
  const { min, max } = findRowBounds(control)
  const sent = values.countRows(control)
  // If a script has removed rows, the page no longer has as many as its button says.
  const hasLostRows = submission?.sentIndexes.has(values.findPosted(control))
  const shown = hasLostRows ? sent : Math.min(Math.max(count, sent), sent + MAX_SURPLUS)

  if (remove === undefined)
    return shown < max ? { key, count: shown + 1, newRow: [...path, String(shown)] } : { key, count: shown }
  if (shown <= min) return { key, count: shown }
  const index = Number(submission?.renumber([...sentPath, remove], 'shown').at(-1))
  if (index < 0 || index >= shown) return { key, count: shown }
  submission?.removeRow([...path, index])
  return { key, count: shown - 1 }
}
