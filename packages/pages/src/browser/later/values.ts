// Reads and writes what controls show, by their names.
import { type Control, groupControls } from '../shared/controls.ts'

export const isTick = ({ type }: Control) => type === 'checkbox' || type === 'radio'

/** The controls of each field, under the name that they send. */
export function listFields(form: HTMLFormElement): [string, [Control, ...Control[]]][] {
  return [...groupControls(form).values()].map((controls) => [controls[0].name, controls])
}

/** A copy of a form, whose controls show what the server wrote. */
export function copyAsLoaded(form: HTMLFormElement): HTMLFormElement {
  const copy = form.cloneNode(true) as HTMLFormElement
  HTMLFormElement.prototype.reset.call(copy)
  return copy
}

export function readTexts(controls: Control[]): string[] {
  return controls.flatMap((control) => {
    if (control instanceof HTMLSelectElement) return [...control.selectedOptions].map(({ value }) => value)
    return isTick(control) && !(control as HTMLInputElement).checked ? [] : control.value
  })
}

/** Whether each text is among the choices, if the field has any. */
export function canShow(controls: Control[], texts: string[]): boolean {
  const [first] = controls
  const choices = first instanceof HTMLSelectElement ? [...first.options] : first?.type === 'radio' && controls
  return !choices || texts.every((text) => choices.some(({ value }) => value === text))
}

export function writeTexts(controls: Control[], texts: string[]): void {
  const remaining = [...texts]
  for (const control of controls) {
    if (control instanceof HTMLSelectElement) {
      for (const option of control.options) option.selected = texts.includes(option.value)
    } else if (isTick(control)) {
      ;(control as HTMLInputElement).checked = texts.includes(control.value)
    } else if (control.type !== 'file') {
      const text = remaining.shift() ?? ''
      // Even the same text would move the caret.
      if (control.value !== text) control.value = text
    }
  }
}

export const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b)
