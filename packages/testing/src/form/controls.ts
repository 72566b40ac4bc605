import { type Element, getKeyword, has, is, listAncestors, listChildren } from '../html/elements.ts'
import { getRawText } from '../html/text.ts'
import { listOptions, type Option } from './options.ts'
import { sanitize } from './sanitize.ts'

/** A control, and what it holds. Each submission makes its own, so that the page never changes. */
export interface Control {
  readonly element: Element
  readonly name: string
  /** The type of an input or a button, or `select` or `textarea`. */
  readonly type: string
  readonly isDisabled: boolean
  readonly options: readonly Option[]
  value: string
  isChecked: boolean
  files: readonly File[]
}

export const TEXT_TYPES = ['text', 'search', 'tel', 'url', 'email', 'password']
const DATE_TYPES = ['date', 'month', 'week', 'time', 'datetime-local']
const BUTTON_TYPES = ['submit', 'image', 'reset', 'button']
const INPUT_TYPES = [
  ...TEXT_TYPES,
  ...DATE_TYPES,
  ...BUTTON_TYPES,
  ...'number range color hidden checkbox radio file'.split(' '),
]
/** Browsers ignore `readonly` on any other. */
const READ_ONLY_TYPES = [...TEXT_TYPES, ...DATE_TYPES, 'number', 'textarea']

export const isControl = (element: Element) => is(element, 'input', 'button', 'select', 'textarea')
export const isButton = ({ type }: Control) => BUTTON_TYPES.includes(type)
export const isSubmitButton = ({ type }: Control) => type === 'submit' || type === 'image'
export const isCheckable = ({ type }: Control) => type === 'checkbox' || type === 'radio'
export const isReadOnly = ({ type, element }: Control) => READ_ONLY_TYPES.includes(type) && has(element, 'readonly')

export function createControl(element: Element): Control {
  const type = readType(element)
  return {
    element,
    name: element.attribs.name ?? '',
    type,
    isDisabled: isDisabled(element),
    options: type === 'select' ? listOptions(element) : [],
    value: readValue(element, type),
    isChecked: has(element, 'checked'),
    files: [],
  }
}

function readType(element: Element): string {
  const type = getKeyword(element, 'type')
  if (element.name === 'input') return INPUT_TYPES.includes(type) ? type : 'text'
  if (element.name !== 'button') return element.name
  if (['submit', 'reset', 'button'].includes(type)) return type
  return has(element, 'command') || has(element, 'commandfor') ? 'button' : 'submit'
}

function readValue(element: Element, type: string): string {
  const { value } = element.attribs
  if (type === 'textarea') return getRawText(element)
  if (type === 'checkbox' || type === 'radio') return value ?? 'on'
  // The label that an English browser gives the button.
  if (type === 'submit' && element.name === 'input') return value ?? 'Submit'
  return sanitize(value ?? '', type, element)
}

/** A disabled fieldset disables all that it holds, apart from its first legend. */
function isDisabled(control: Element): boolean {
  const ancestors = listAncestors(control)
  const disables = (each: Element, index: number) => {
    if (!is(each, 'fieldset') || !has(each, 'disabled')) return false
    return listChildren(each).find((child) => is(child, 'legend')) !== (ancestors[index - 1] ?? control)
  }
  return has(control, 'disabled') || ancestors.some(disables)
}
