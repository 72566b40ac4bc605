// `form.addRow()` and `form.removeRow()`.
import { formatFieldName, Markup } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import type { Attributes, Field } from '../fields/field.ts'
import { ListField } from '../fields/list.ts'
import { formatRowChange, ROW_BUTTON } from '../read/row-change.ts'
import { formatAttributes } from './attributes.ts'
import { findRowBounds } from './changed-rows.ts'
import { type Control, createControlId, findControl } from './control.ts'
import { toHtml } from './late-markup.ts'
import type { FormPage } from './page.ts'

export function writeAddButton(page: FormPage, list: Control, label: unknown, more: Attributes | undefined): Markup {
  if (!mayBeList(list)) throw new UsageError(`addRow("${list.name}") needs the name of a list.`)
  const count = page.writer.findRowCount(list)
  const { changedList } = page.values
  const attributes = {
    id: `${createControlId(page.name, list)}-add`,
    value: formatRowChange({ form: page.name, list: list.key, count }),
    disabled: count >= findRowBounds(list).max,
    // The button that removed a row is gone, and the visitor should stay at that list.
    autofocus: changedList?.key === list.key && changedList.newRow === undefined,
    ...more,
  }
  // The summary links an issue about a list that has no rows to this button.
  if (count === 0) page.addControl(list, attributes, '')
  return writeButton(page, attributes, label)
}

export function writeRemoveButton(
  page: FormPage,
  root: Field,
  row: Control,
  label: unknown,
  more: Attributes | undefined,
): Markup {
  const list = findControl(root, formatFieldName(row.path.slice(0, -1)))
  const index = row.path.at(-1) ?? ''
  if (!/^\d+$/.test(index) || !mayBeList(list))
    throw new UsageError(`removeRow("${row.name}") needs the name of a row, as rows() gives it.`)
  const count = page.writer.findRowCount(list)
  const value = formatRowChange({ form: page.name, list: list.key, count, remove: Number(index) })
  return writeButton(page, { value, disabled: count <= findRowBounds(list).min, ...more }, label)
}

function mayBeList({ field, path }: Control): boolean {
  return path.length > 0 && (field instanceof ListField || field.hasSeveralTypes)
}

/**
 * Enter presses the first submit button of a form. So that it never adds or removes a row, a hidden button that submits
 * the form goes before each row button. Turbo is turned off because it refuses to show a 200 in answer to a post.
 */
function writeButton({ name, writer }: FormPage, attributes: Attributes, label: unknown): Markup {
  const action = name === 'default' ? {} : { name: '_action', value: name }
  const submit = formatAttributes({ type: 'submit', ...action, form: attributes.form })
  const button = formatAttributes({ name: ROW_BUTTON, formnovalidate: true, 'data-turbo': 'false', ...attributes })
  return new Markup(writer.count(`<span hidden><input ${submit}></span><button ${button}>${toHtml(label)}</button>`))
}
