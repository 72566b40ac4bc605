import { type Element, findAncestor, has, is, listDescendants } from '../html/elements.ts'
import { getRawText, getText } from '../html/text.ts'

export interface Option {
  readonly value: string
  readonly label: string
  readonly isDisabled: boolean
  isSelected: boolean
}

/** The options of a `<select>`, selected as they are when the page has loaded. */
export function listOptions(select: Element): Option[] {
  const options = listDescendants(select)
    .filter((each) => is(each, 'option'))
    .map(createOption)
  if (has(select, 'multiple')) return options

  // A list box may have no selection, but a drop-down shows one.
  const isListBox = Number.parseInt(select.attribs.size ?? '', 10) > 1
  const selected =
    options.findLast((each) => each.isSelected) ?? (isListBox ? undefined : options.find((each) => !each.isDisabled))
  for (const option of options) option.isSelected = option === selected
  return options
}

function createOption(option: Element): Option {
  const group = findAncestor(option, 'optgroup')
  return {
    value:
      option.attribs.value ??
      getRawText(option)
        .match(/[^\t\n\f\r ]+/g)
        ?.join(' ') ??
      '',
    label: option.attribs.label || getText(option),
    isDisabled: has(option, 'disabled') || (group !== undefined && has(group, 'disabled')),
    isSelected: has(option, 'selected'),
  }
}
