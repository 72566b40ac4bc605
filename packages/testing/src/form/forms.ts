// This folder follows the HTML standard. Where Chromium departs from the standard, it follows Chromium.
import type { Document } from '../html/document.ts'
import { type Element, findAncestor, is } from '../html/elements.ts'
import { type Control, createControl, isControl } from './controls.ts'

export interface Form {
  readonly element: Element
  readonly controls: readonly Control[]
}

/** The forms of a page, as they are before the visitor touches them. */
export function listForms(document: Document): Form[] {
  const forms = new Map(document.elements.filter((each) => is(each, 'form')).map((form) => [form, [] as Control[]]))
  for (const element of document.elements.filter(isControl)) {
    const owner = findOwner(document, element)
    if (owner) forms.get(owner)?.push(createControl(element))
  }
  for (const controls of forms.values()) keepLastRadios(controls)
  return Array.from(forms, ([element, controls]) => ({ element, controls }))
}

function findOwner(document: Document, control: Element): Element | undefined {
  const id = control.attribs.form
  if (id !== undefined) return document.findById(id)
  return document.openForms.get(control) ?? findAncestor(control, 'form')
}

/** Each checked radio button unchecks the earlier ones of its name. */
function keepLastRadios(controls: readonly Control[]): void {
  const checked = controls.filter(({ type, isChecked }) => type === 'radio' && isChecked)
  const last = new Map(checked.map((radio) => [radio.name, radio]))
  for (const radio of checked) radio.isChecked = last.get(radio.name) === radio
}
