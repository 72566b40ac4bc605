import { formatList, quote, TestingError, USE_POST } from '../errors.ts'
import { type Control, isCheckable, isReadOnly } from '../form/controls.ts'
import type { Form } from '../form/forms.ts'
import type { Document } from '../html/document.ts'
import { has } from '../html/elements.ts'
import type { FormValues } from '../types.ts'
import { check, selectOptions } from './choices.ts'
import { Fields } from './fields.ts'
import { typeInto } from './typing.ts'
import { type Item, isFile } from './values.ts'

/** Changes the form's controls as a visitor would, and throws for what a visitor could not do. */
export function fill(document: Document, form: Form, values: FormValues): void {
  const fields = new Fields(form)
  for (const { name, items } of fields.assign(values)) {
    const controls = fields.find(name)
    const [first] = controls
    if (!first) {
      const hint = form.controls.some((each) => each.name === name)
        ? ' To press a button, use the option "button".'
        : ''
      throw new TestingError(
        'PW_TESTING_NOT_FOUND',
        `The form on ${document.where} has no field ${quote(name)}. Its fields are: ${formatList(fields.names.map(quote))}.${hint}`,
      )
    }
    const subject = `The field ${quote(name)} on ${document.where}`
    const editable = controls.filter((control) => !findLock(control))
    if (editable.length === 0) {
      const open = fields.names.filter((each) => !fields.find(each).every(findLock))
      throw new TestingError(
        'PW_TESTING_DISABLED',
        `${subject} is ${findLock(controls.find(({ type }) => type !== 'hidden') ?? first)}. The fields that can be filled in are: ${formatList(open.map(quote))}. ${USE_POST}`,
      )
    }

    const inputs = editable.filter((control) => !isCheckable(control))
    const boxes = controls.filter(isCheckable)
    const rest = inputs.length === editable.length ? items : check(document, boxes, items, subject, inputs.length > 0)
    distribute(inputs, rest, subject)
  }
}

function findLock(control: Control): string | undefined {
  if (control.isDisabled) return 'disabled'
  if (control.type === 'hidden') return 'hidden'
  return isReadOnly(control) ? 'read-only' : undefined
}

/** Gives each control of one name the next item. One that takes several gets all that are left. */
function distribute(controls: readonly Control[], items: readonly Item[], subject: string): void {
  const left = [...items]
  for (const control of controls) {
    const takesSeveral = ['select', 'file'].includes(control.type) && has(control.element, 'multiple')
    setItems(control, left.splice(0, takesSeveral ? left.length : 1), subject)
  }
  if (left.length === 0) return
  throw new TestingError(
    'PW_TESTING_VALUE',
    `${subject} has room for ${items.length - left.length} of the ${items.length} values. ${USE_POST}`,
  )
}

function setItems(control: Control, items: readonly Item[], subject: string): void {
  if (control.type === 'file') {
    if (!items.every(isFile)) {
      throw new TestingError('PW_TESTING_VALUE', `${subject} takes a file. Give new File([content], name, { type }).`)
    }
    control.files = items
  } else if (items.some(isFile)) {
    throw new TestingError('PW_TESTING_VALUE', `${subject} is no file input. Give it text, or give it type="file".`)
  } else if (control.type === 'select') {
    selectOptions(control, items, subject)
  } else {
    typeInto(control, String(items[0] ?? ''), subject)
  }
}
