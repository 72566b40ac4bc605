import { TestingError } from '../errors.ts'
import { listEntries } from '../form/entries.ts'
import type { Form } from '../form/forms.ts'
import type { Document } from '../html/document.ts'
import type { Element } from '../html/elements.ts'
import { type Body, encodeBody, encodeQuery } from '../http/body.ts'
import { findCharset, toOutputCharset } from '../http/charset.ts'
import type { FormValues, SubmitOptions } from '../types.ts'
import { chooseButton, findButtons } from './buttons.ts'
import { chooseForm, findForms } from './choose-form.ts'
import { fill } from './fill.ts'

export interface Submission {
  form: Element
  /** To be resolved against the base URL. */
  action: string
  /** That of a GET form, which replaces the query of its action. */
  query?: string
  body?: Body
}

export async function createSubmission(
  document: Document,
  values: FormValues,
  options: SubmitOptions,
): Promise<Submission> {
  const forms = findForms(document, options.form)
  const buttons = options.button === undefined ? undefined : findButtons(document, forms, options.button)
  const withButton = forms.filter(({ controls }) => !buttons || controls.some((each) => buttons.includes(each)))
  const form = chooseForm(document, withButton, values)
  fill(document, form, values)
  const submitter = chooseButton(document, form, buttons)

  const read = (name: string) => submitter?.element.attribs[`form${name}`] ?? form.element.attribs[name] ?? ''
  const method = read('method').toLowerCase()
  if (method === 'dialog') {
    throw new TestingError(
      'PW_TESTING_USAGE',
      `The form on ${document.where} has the method "dialog", which sends nothing. Choose another form or button.`,
    )
  }
  const charset = chooseCharset(document, form)
  const entries = listEntries(form, submitter, charset)
  // Without an action, a form goes to its own page, whatever <base> says.
  const target = { form: form.element, action: read('action').trim() || document.url.href }
  if (method !== 'post') return { ...target, query: encodeQuery(entries, charset) }
  return { ...target, body: await encodeBody(entries, read('enctype').toLowerCase(), charset) }
}

export function readFormData(document: Document, name: string | undefined): FormData {
  const form = chooseForm(document, findForms(document, name), {})
  const data = new FormData()
  for (const [key, value] of listEntries(form, undefined, chooseCharset(document, form))) data.append(key, value)
  return data
}

function chooseCharset(document: Document, { element }: Form): string {
  const accepted = element.attribs['accept-charset']
    ?.split(/[\s,]+/)
    .map(findCharset)
    .find(Boolean)
  return toOutputCharset(accepted ?? document.charset)
}
