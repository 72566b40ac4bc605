// Changes a form into the server's new drawing of it, and keeps what only the browser knows.
import { Idiomorph } from 'idiomorph'
import type { Control } from '../shared/controls.ts'
import { findTemplate, listTemplates } from '../shared/settings.ts'
import { describePress, findButton } from './presses.ts'
import { createRenumberer, readRowButton } from './rows.ts'
import { canShow, isTick, listFields, readTexts, writeTexts } from './values.ts'

interface Options {
  /** Whether a field keeps what it shows now. Files always stay. */
  readonly keeps: (controls: [Control, ...Control[]]) => boolean
  readonly removedRow?: string | undefined
}

/** Each field under a name that does not depend on how its rows are numbered. */
function mapFields(form: HTMLFormElement, removedRow?: string): Map<string, [Control, ...Control[]]> {
  const renumber = createRenumberer()
  const fields = listFields(form).filter(([name]) => !(removedRow && name.startsWith(removedRow)))
  return new Map(fields.map(([name, controls]) => [renumber(name), controls]))
}

/** An input empties its own list of files when it is cleared. */
function copyFiles(control: Control | undefined): FileList {
  const copy = new DataTransfer()
  for (const file of (control as HTMLInputElement | undefined)?.files ?? []) copy.items.add(file)
  return copy.files
}

/** Returns a function that puts the focus and the caret back, on the control that now stands for the same field. */
function noteFocus(fields: Map<string, Control[]>): (fields: Map<string, Control[]>) => void {
  const active = document.activeElement as HTMLInputElement
  const [name = '', controls = []] = [...fields].find(([, each]) => each.includes(active)) ?? []
  const { selectionStart, selectionEnd, selectionDirection } = active
  return (now) => {
    const control = now.get(name)?.[controls.indexOf(active)] as HTMLInputElement | undefined
    control?.focus({ preventScroll: true })
    if (typeof control?.selectionStart !== 'number' || typeof selectionStart !== 'number') return
    if (control.selectionStart !== selectionStart || control.selectionEnd !== selectionEnd)
      control.setSelectionRange(selectionStart, selectionEnd, selectionDirection ?? undefined)
  }
}

/** The element of a button such as Save may become a row's Remove, which the next Enter would then press. */
function noteFocusedButton(form: HTMLFormElement): () => void {
  const active = document.activeElement as HTMLButtonElement
  if (!active.matches('button,[type=submit]') || active.form !== form || readRowButton(active)) return () => {}
  const press = describePress(active)
  return () => {
    const button = describePress(active) === press && active.isConnected ? active : findButton(form, press)
    if (button) button.focus({ preventScroll: true })
    else if (readRowButton(active)) active.blur()
  }
}

/** The settings of a form that is not in this document. A fetched form always has them, but a copy may not. */
export function findOwnTemplate(form: HTMLFormElement): Element | null {
  return listTemplates(form)[0] ?? form.nextElementSibling
}

export function morphForm(form: HTMLFormElement, next: HTMLFormElement, { keeps, removedRow }: Options): void {
  const before = mapFields(form, removedRow)
  const kept = new Map([...before].filter(([, each]) => keeps(each)).map(([name, each]) => [name, readTexts(each)]))
  const files = new Map(
    [...before].filter(([, [first]]) => first.type === 'file').map(([name, each]) => [name, each.map(copyFiles)]),
  )
  const restoreFocus = noteFocus(before)
  const refocusButton = noteFocusedButton(form)
  // Setting the text again would end a composition, and empty a number that is half typed.
  const isTyping = [...before].some(
    ([name, [first]]) =>
      first === document.activeElement &&
      kept.has(name) &&
      !isTick(first) &&
      first.localName !== 'select' &&
      !(removedRow && name.includes('[')) &&
      first.id !== '',
  )

  // A parsed document has no scripts, so to it these hold real controls.
  for (const each of next.querySelectorAll('noscript')) each.replaceChildren()
  const template = findTemplate(form)
  const nextTemplate = findOwnTemplate(next)
  if (template && nextTemplate && !form.contains(template)) Idiomorph.morph(template, nextTemplate)
  Idiomorph.morph(form, [...next.childNodes], {
    morphStyle: 'innerHTML',
    ignoreActiveValue: isTyping,
    restoreFocus: false,
    callbacks: {
      // A script has run already, and the new one has the nonce of another response.
      beforeNodeMorphed: (node) => node.localName !== 'script',
      // The visitor has opened or closed it.
      beforeAttributeUpdated: (name) => name !== 'open',
    },
  })

  const after = mapFields(form)
  for (const [name, controls] of after) {
    const texts = kept.get(name)
    if (texts && canShow(controls, texts)) writeTexts(controls, texts)
    for (const [index, control] of (controls as HTMLInputElement[]).entries())
      if (control.type === 'file') control.files = files.get(name)?.[index] ?? copyFiles(undefined)
  }
  restoreFocus(after)
  refocusButton()
  ;(window as { htmx?: { process(element: Element): void } }).htmx?.process(form)
}
