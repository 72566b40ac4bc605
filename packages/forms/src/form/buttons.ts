// The buttons that post a form without running its action.
import { formatFieldName, Markup, toLocalUrl } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import type { Attributes } from '../fields/field.ts'
import { ListField } from '../fields/list.ts'
import { readOwnField } from '../read/own-fields.ts'
import { formatRowChange, ROW_BUTTON } from '../read/row-change.ts'
import { formatAttributes } from './attributes.ts'
import { findRowBounds } from './changed-rows.ts'
import { type Control, createControlId, findControl } from './control.ts'
import { toHtml } from './late-markup.ts'
import type { FormPage } from './page.ts'

const isEmbedded = ({ options }: FormPage) => options.embedding?.findAttributes() !== undefined

/** Turbo refuses to show a 200 in answer to a post, except in a frame. */
const skipChecks = (page: FormPage) => ({ formnovalidate: true, 'data-turbo': !isEmbedded(page) && 'false' })

export function writeAddButton(page: FormPage, list: Control, label: unknown, more: Attributes | undefined): Markup {
  if (!mayBeList(list))
    throw new UsageError(
      `addRow("${list.name}") needs the name of a list. See docs/reference/forms.md#adding-and-removing-rows.`,
    )
  const count = page.writer.findRowCount(list)
  const { changedList } = page.values
  const attributes = {
    id: `${createControlId(page.id, list)}-add`,
    value: formatRowChange({ form: page.name, list: list.key, count }),
    disabled: count >= findRowBounds(list).max,
    // The button that removed a row is gone, and the visitor should stay at that list.
    autofocus: changedList?.key === list.key && changedList.newRow === undefined,
    ...more,
  }
  // The summary links an issue about a list that has no rows to this button.
  if (count === 0) page.addControl(list, attributes, '')
  return writeButton(page, { name: ROW_BUTTON, ...skipChecks(page), ...attributes }, label)
}

export function writeRemoveButton(page: FormPage, row: Control, label: unknown, more: Attributes | undefined): Markup {
  const list = findControl(page.root, formatFieldName(row.path.slice(0, -1)))
  const index = row.path.at(-1) ?? ''
  if (!/^\d+$/.test(index) || !mayBeList(list))
    throw new UsageError(
      `removeRow("${row.name}") needs the name of a row, as rows() gives it. See docs/reference/forms.md#adding-and-removing-rows.`,
    )
  const count = page.writer.findRowCount(list)
  const value = formatRowChange({ form: page.name, list: list.key, count, remove: Number(index) })
  return writeButton(
    page,
    { name: ROW_BUTTON, ...skipChecks(page), value, disabled: count <= findRowBounds(list).min, ...more },
    label,
  )
}

export function writeRefreshButton(page: FormPage, label: unknown, more: Attributes | undefined): Markup {
  page.writer.log.hasRefresh = true
  const { body } = (page.options.request ?? {}) as { body?: unknown }
  // The button that was pressed is swapped out, and in a dialog the focus would have nowhere to go.
  const autofocus = isEmbedded(page) && readOwnField(body, '_refresh') === page.name
  return writeButton(page, { name: '_refresh', ...skipChecks(page), value: page.name, autofocus, ...more }, label)
}

export function writeLeaveButton(page: FormPage, href: unknown, label: unknown, more: Attributes | undefined): Markup {
  const value = String(href)
  if (!/^\/(?![/\\])/.test(value))
    throw new UsageError(`leave("${value}") needs a path of this site, which starts with one slash, as url() gives it.`)
  return writeButton(page, { name: '_leave', formnovalidate: true, value: toLocalUrl(value), ...more }, label)
}

export function writeDiscardButton(page: FormPage, label: string, url: string): Markup {
  return writeButton(page, { name: '_discard', formnovalidate: true, value: url }, label)
}

function mayBeList({ field, path }: Control): boolean {
  return path.length > 0 && (field instanceof ListField || field.hasSeveralTypes)
}

/**
 * Enter presses the first submit button of a form. So that it never presses one of these, a hidden button that submits
 * the form goes before each.
 */
function writeButton({ name, writer }: FormPage, attributes: Attributes, label: unknown): Markup {
  const action = name === 'default' ? {} : { name: '_action', value: name }
  const submit = formatAttributes({ type: 'submit', ...action, form: attributes.form })
  const button = formatAttributes(attributes)
  return new Markup(writer.count(`<span hidden><input ${submit}></span><button ${button}>${toHtml(label)}</button>`))
}
