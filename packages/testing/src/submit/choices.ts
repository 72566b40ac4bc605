import { formatList, quote, TestingError, USE_POST } from '../errors.ts'
import type { Control } from '../form/controls.ts'
import type { Document } from '../html/document.ts'
import { type Element, findAncestor, has, is } from '../html/elements.ts'
import { getText } from '../html/text.ts'
import type { Item } from './values.ts'

/** An option, a radio button or a checkbox. */
interface Choice {
  readonly value: string
  readonly label: string
  readonly isDisabled: boolean
}

export function selectOptions({ element, options }: Control, items: readonly Item[], subject: string): void {
  // A single select cannot be cleared, other than by choosing its blank option.
  const wanted = items.length === 0 && !has(element, 'multiple') ? [''] : items
  const chosen = choose(options, wanted, subject)
  for (const option of options) option.isSelected = chosen.has(option)
}

/**
 * Checks exactly the checkboxes or radio buttons that the items name. If an input shares their name, as for "other",
 * the items that name none are returned for it.
 */
export function check(
  document: Document,
  boxes: readonly Control[],
  items: readonly Item[],
  subject: string,
  hasInput: boolean,
): Item[] {
  const choices = boxes.map((box) => ({ ...box, box, label: findLabel(document, box.element) }))
  const [only] = items.length === 1 ? items : []
  const checkboxes = boxes.filter(({ type }) => type === 'checkbox')
  if (typeof only === 'boolean' && boxes.length === 1 && checkboxes[0]) {
    checkboxes[0].isChecked = only
    return []
  }

  const rest = hasInput ? items.filter((item) => findMatches(choices, item).length === 0) : []
  const chosen = choose(
    choices,
    items.filter((item) => !rest.includes(item)),
    subject,
  )
  if ([...chosen].filter(({ type }) => type === 'radio').length > 1) {
    throw new TestingError('PW_TESTING_VALUE', `${subject} has radio buttons, and so takes one value. ${USE_POST}`)
  }
  for (const choice of choices) choice.box.isChecked = chosen.has(choice)
  return rest
}

function choose<T extends Choice>(choices: readonly T[], items: readonly Item[], subject: string): Set<T> {
  const chosen = new Set<T>()
  for (const item of items) {
    const matches = findMatches(choices, item)
    const enabled = matches.filter(({ isDisabled }) => !isDisabled)
    const choice = enabled.find((each) => !chosen.has(each)) ?? enabled[0]
    const offer = () => `Its choices are: ${formatList(choices.filter((each) => !each.isDisabled).map(describe))}.`
    const name = quote(String(item))
    if (matches.length === 0) {
      throw new TestingError('PW_TESTING_NOT_FOUND', `${subject} has no choice ${name}. ${offer()} ${USE_POST}`)
    }
    if (!choice) throw new TestingError('PW_TESTING_DISABLED', `${subject} has the choice ${name} disabled. ${offer()}`)
    if (enabled.some(({ value }) => value !== choice.value)) {
      throw new TestingError(
        'PW_TESTING_AMBIGUOUS',
        `${subject} has several choices ${name}, so give a value. ${offer()}`,
      )
    }
    chosen.add(choice)
  }
  return chosen
}

/** A value wins over a label. */
function findMatches<T extends Choice>(choices: readonly T[], item: Item): T[] {
  const text = String(item)
  const byValue = choices.filter(({ value }) => value === text)
  return byValue.length > 0 || text === '' ? byValue : choices.filter(({ label }) => label === text)
}

function describe({ value, label }: Choice): string {
  return label && label !== value ? `${quote(value)} (${label})` : quote(value)
}

function findLabel(document: Document, input: Element): string {
  const { id } = input.attribs
  const label =
    (id && document.elements.find((each) => is(each, 'label') && each.attribs.for === id)) ||
    findAncestor(input, 'label')
  return input.attribs['aria-label'] ?? (label ? getText(label) : '')
}
