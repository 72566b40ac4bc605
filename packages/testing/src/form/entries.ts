import type { Entry } from '../http/body.ts'
import { formatCharset } from '../http/charset.ts'
import { type Control, isButton, isCheckable, TEXT_TYPES } from './controls.ts'
import { findDirection } from './direction.ts'
import type { Form } from './forms.ts'

const DIRNAME_TYPES = [...TEXT_TYPES, 'textarea', 'hidden', 'submit']

/**
 * What a form sends: the HTML standard's "constructing the entry list". Where Chromium differs, this follows it: a
 * control in a `<datalist>` is sent, and so is the `dirname` of a submit input, first and even if it was not pressed.
 */
export function listEntries(form: Form, submitter: Control | undefined, charset: string): Entry[] {
  return form.controls.flatMap((control): Entry[] => {
    const { name, type } = control
    // An image button sends where it was clicked, which for the keyboard is its corner.
    if (type === 'image' && control === submitter)
      return ['x', 'y'].map((axis) => [name ? `${name}.${axis}` : axis, '0'])
    if (control.isDisabled || name === '') return []
    if (type === 'hidden' && name.toLowerCase() === '_charset_') return [[name, formatCharset(charset)]]
    const values = isButton(control) && control !== submitter ? [] : listValues(control)
    const entries = values.map((value): Entry => [name, value])
    return type === 'submit' ? [...listDirection(control), ...entries] : [...entries, ...listDirection(control)]
  })
}

function listDirection(control: Control): Entry[] {
  const { name, attribs } = control.element
  if (attribs.dirname === undefined || name === 'button' || !DIRNAME_TYPES.includes(control.type)) return []
  return [[attribs.dirname, findDirection(control)]]
}

function listValues(control: Control): readonly (string | File)[] {
  const { type, value, options, files } = control
  if (type === 'select') return options.filter((each) => each.isSelected && !each.isDisabled).map((each) => each.value)
  if (type === 'file') return files.length > 0 ? files : [new File([], '', { type: 'application/octet-stream' })]
  return isCheckable(control) && !control.isChecked ? [] : [value]
}
