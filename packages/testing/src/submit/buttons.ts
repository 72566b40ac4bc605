import { formatList, quote, TestingError } from '../errors.ts'
import { type Control, isSubmitButton } from '../form/controls.ts'
import type { Form } from '../form/forms.ts'
import type { Document } from '../html/document.ts'
import { findAll } from '../html/find.ts'
import { isHidden, listLabels } from '../html/text.ts'

const OVERRIDES = ['formaction', 'formmethod', 'formenctype']

/** The submit buttons of these forms that have this text, name or value, or that it selects. */
export function findButtons(document: Document, forms: readonly Form[], wanted: string): Control[] {
  return findAll(document, wanted, {
    kind: 'button',
    among: forms.flatMap(({ controls }) => controls.filter(isSubmitButton)),
    getElement: ({ element }) => element,
    names: [listButtonLabels, ({ name, value }) => (name ? [name, value || name, `${name}=${value}`] : [])],
    describe: describeButton,
  })
}

/** The one of the `matches` that is in the form, or without any the default button, which Enter presses. */
export function chooseButton(
  document: Document,
  form: Form,
  matches: readonly Control[] | undefined,
): Control | undefined {
  const buttons = form.controls.filter(isSubmitButton)
  const button = matches
    ? chooseAmong(
        document,
        buttons.filter((each) => matches.includes(each)),
      )
    : buttons[0]
  if (!button?.isDisabled) return button
  const enabled = buttons.filter((each) => !each.isDisabled).map(describeButton)
  throw new TestingError(
    'PW_TESTING_DISABLED',
    `The button ${describeButton(button)} on ${document.where} is disabled. Give the option "button" one of: ${formatList(enabled)}.`,
  )
}

function chooseAmong(document: Document, matches: readonly Control[]): Control | undefined {
  const usable = matches.filter((each) => !each.isDisabled && !isHidden(each.element))
  const buttons = usable.length > 0 ? usable : matches
  // "Save" above and below a long form is one choice.
  const effects = buttons.map(({ name, value, element }) =>
    JSON.stringify([name, name && value, OVERRIDES.map((each) => element.attribs[each])]),
  )
  if (new Set(effects).size <= 1) return buttons[0]
  throw new TestingError(
    'PW_TESTING_AMBIGUOUS',
    `Several buttons on ${document.where} fit: ${formatList(buttons.map(describeButton))}. Give "name=value" or a selector.`,
  )
}

function listButtonLabels({ element, type, value }: Control): string[] {
  return [...(element.name === 'input' && type === 'submit' ? [value] : []), ...listLabels(element)]
}

export function describeButton(button: Control): string {
  return quote(listButtonLabels(button)[0] ?? '') + (button.name ? ` (${button.name}=${button.value})` : '')
}
