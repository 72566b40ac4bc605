import { formatList, quote, TestingError } from '../errors.ts'
import { isSubmitButton } from '../form/controls.ts'
import { type Form, listForms } from '../form/forms.ts'
import type { Document } from '../html/document.ts'
import { findAll } from '../html/find.ts'
import type { FormValues } from '../types.ts'
import { describeButton } from './buttons.ts'
import { Fields } from './fields.ts'

/** The forms that have this name or that it selects, or all of them. */
export function findForms(document: Document, wanted: string | undefined): Form[] {
  const among = listForms(document)
  if (among.length === 0) {
    throw new TestingError('PW_TESTING_NOT_FOUND', `There is no form on ${document.where}. Look at page.html.`)
  }
  if (wanted === undefined) return among
  return findAll(document, wanted, {
    kind: 'form',
    among,
    getElement: (form) => form.element,
    names: [listNames],
    describe,
  })
}

/** The only one of these forms, or else the only one with all the fields. */
export function chooseForm(document: Document, forms: readonly Form[], values: FormValues): Form {
  const fitting = forms.length === 1 ? forms : forms.filter((form) => new Fields(form).hasAll(values))
  if (fitting.length === 1 && fitting[0]) return fitting[0]
  if (fitting.length === 0) {
    throw new TestingError(
      'PW_TESTING_NOT_FOUND',
      `No form on ${document.where} has all of ${formatList(Object.keys(values).map(quote))}. The forms are: ${formatList(forms.map(describe))}.`,
    )
  }
  throw new TestingError(
    'PW_TESTING_AMBIGUOUS',
    `${fitting.length} forms on ${document.where} fit: ${formatList(fitting.map(describe))}. Choose one with "form" or "button".`,
  )
}

function listNames({ element: { attribs }, controls }: Form): string[] {
  const action = controls.find(({ type, name }) => type === 'hidden' && name === '_action')?.value
  return [attribs.id, attribs.name, attribs['aria-label'], action].flatMap((name) => name || [])
}

function describe(form: Form): string {
  const [name] = listNames(form)
  const fields = formatList(new Fields(form).names.map(quote))
  const buttons = formatList(form.controls.filter(isSubmitButton).map(describeButton))
  return `${name ? quote(name) : 'unnamed'} [fields: ${fields}; buttons: ${buttons}]`
}
