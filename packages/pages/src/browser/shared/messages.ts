// Shows and removes messages, in the markup that the server writes.
import type { Control } from './controls.ts'
import { removeFromSummary } from './summary.ts'

/** The id that the server gives the message of a field. */
export function createMessageId(formName: string, key: string): string {
  return [formName, ...key.split(/[[\]]+/).filter(Boolean), 'error'].join('-').replace(/\s/g, '_')
}

/** `controls` is empty for the message of the whole form. Without `text`, the message is removed. */
export function showMessage(
  form: HTMLFormElement,
  controls: Control[],
  id: string,
  text: string | undefined,
): HTMLElement | null {
  for (const control of controls) {
    const others = (control.getAttribute('aria-describedby') ?? '').split(' ').filter((each) => each && each !== id)
    if (text) others.push(id)
    if (others.length) control.setAttribute('aria-describedby', others.join(' '))
    else control.removeAttribute('aria-describedby')
    control.ariaInvalid = text ? 'true' : null
  }

  const existing = document.getElementById(id)
  if (!text || existing?.textContent !== text) removeFromSummary(controls[0])
  if (!text) {
    existing?.remove()
    return null
  }
  const message = existing ?? addMessage(form, controls.at(-1), id)
  // A screen reader would announce the same text again.
  if (message.textContent !== text) message.textContent = text
  return message
}

function addMessage(form: HTMLFormElement, control: Control | undefined, id: string): HTMLElement {
  const message = Object.assign(document.createElement('span'), { id, className: 'error', tabIndex: -1, role: 'alert' })
  const field = control?.closest('.field')
  if (field) field.append(message)
  else if (control) (control.closest('label') ?? control).after(message)
  else form.prepend(message)
  return message
}
