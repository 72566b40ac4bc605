import { isControl } from '../form/controls.ts'
import type { Document } from '../html/document.ts'
import { type Element, getKeyword, getTokens, listDescendants } from '../html/elements.ts'
import { getText } from '../html/text.ts'

/** The message of each control that is marked invalid, and under `''` that of the whole form. */
export function readErrors(document: Document): Record<string, string> {
  const errors = new Map<string, string>()
  const claimed = new Set<Element>()
  for (const element of document.elements.filter(isInvalid)) {
    const name = findName(element)
    if (!name) continue
    const messages = findMessages(document, element)
    for (const message of messages) claimed.add(message)
    if (!errors.get(name)) errors.set(name, messages.map(getText).join(' '))
  }

  const general = document
    .select('.error[role=alert]')
    .filter((each) => !claimed.has(each))
    .map(getText)
    .filter(Boolean)
  if (general.length > 0) errors.set('', general.join(' '))
  return Object.fromEntries(errors)
}

const isInvalid = (element: Element) => !['', 'false'].includes(getKeyword(element, 'aria-invalid'))

/** A group of radio buttons may be marked as a whole. */
function findName(element: Element): string | undefined {
  const control = [element, ...listDescendants(element)].find((each) => isControl(each) && each.attribs.name)
  return control?.attribs.name?.replace(/\[\]$/, '')
}

function findMessages(document: Document, control: Element): Element[] {
  const follow = (attribute: string) => getTokens(control, attribute).flatMap((id) => document.findById(id) ?? [])
  return [...new Set([...follow('aria-errormessage'), ...follow('aria-describedby').filter(isMessage)])]
}

/** Tells a message from a hint. One inside the message of its row has no class, but its id ends in `-error`. */
function isMessage(element: Element): boolean {
  const classes = getTokens(element, 'class')
  if (classes.includes('hint')) return false
  const isNamedSo = classes.some((each) => /error|invalid/i.test(each)) || /errors?$/i.test(element.attribs.id ?? '')
  return isNamedSo || getKeyword(element, 'role') === 'alert'
}
