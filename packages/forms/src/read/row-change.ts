// The buttons that add and remove rows, and what a post from one of them means.
import { isPlainObject } from '@pagewright/core'

/** The name of those buttons. */
export const ROW_BUTTON = '_rows'

export interface RowChange {
  /** The name of the form. The button has to say it, because a browser sends no other button's `_action`. */
  readonly form: string
  /** The name of the list. */
  readonly list: string
  /** How many rows the page had. A row of unticked checkboxes sends nothing. */
  readonly count: number
  /** The index of the row to remove. Without it, a row is added. */
  readonly remove?: number | undefined
}

export function formatRowChange({ form, list, count, remove }: RowChange): string {
  return [encodeURIComponent(form), encodeURIComponent(list), count, remove ?? 'add'].join(':')
}

/** Returns `undefined` unless the body was sent by such a button. */
export function findRowChange(body: unknown): RowChange | undefined {
  const sent = isPlainObject(body) ? body[ROW_BUTTON] : undefined
  const [, form, list, count, remove] =
    (typeof sent === 'string' && /^([^:]*):([^:]+):(\d{1,9}):(?:add|(\d{1,9}))$/.exec(sent)) || []
  if (form === undefined || list === undefined) return undefined
  try {
    return {
      form: decodeURIComponent(form),
      list: decodeURIComponent(list),
      count: Number(count),
      remove: remove === undefined ? undefined : Number(remove),
    }
  } catch {
    return undefined
  }
}
