// Hides the fields whose `when()` does not hold. A condition may be any function, so the server is asked.
import { postCheck } from '../shared/check.ts'
import { type Control, getKey, groupControls } from '../shared/controls.ts'
import type { Settings } from '../shared/settings.ts'
import { readRowButton } from './rows.ts'

const PARTS = 'input:not([type=hidden],[hidden] > [type=submit]),select,textarea,button'

const latest = new WeakMap<HTMLFormElement, { unused: string[] }>()

export async function hideUnused(form: HTMLFormElement, settings: Settings): Promise<void> {
  const state = { unused: latest.get(form)?.unused ?? [] }
  latest.set(form, state)
  // A refresh has just shown every field again.
  if (state.unused.length > 0) hide(form, state.unused)

  const data = new FormData(form)
  data.set('_live', JSON.stringify([...new Set([...listParts(form).values()])]))
  const response = await postCheck(settings, data, 'conditions')
  // Without an answer every field shows, because a hidden one might be needed.
  state.unused = (response?.status === 200 && (await response.json().catch(() => {}))?.unused) || []
  if (latest.get(form) === state) hide(form, state.unused)
}

/** The controls and the row buttons, each with the name of its field or list. */
function listParts(form: HTMLFormElement): Map<HTMLElement, string> {
  const parts = new Map<HTMLElement, string>()
  for (const control of [...groupControls(form).values()].flat()) parts.set(control, getKey(control))
  for (const button of form.querySelectorAll<HTMLButtonElement>('button[name=_rows]'))
    parts.set(button, readRowButton(button)?.list ?? '')
  return parts
}

function hide(form: HTMLFormElement, unused: string[]): void {
  const names = new Set(unused)
  const parts = new Set([...listParts(form)].filter(([, name]) => names.has(name)).map(([part]) => part))
  const hidden = new Set([...parts].flatMap((part) => [findWrapper(part, parts), ...((part as Control).labels ?? [])]))
  for (const element of new Set([...form.querySelectorAll<HTMLElement>('[data-unused]'), ...hidden])) {
    const isHidden = hidden.has(element) && !element.contains(document.activeElement)
    // The app has hidden it for reasons of its own.
    if (element.hidden && !element.hasAttribute('data-unused')) continue
    element.toggleAttribute('data-unused', isHidden)
    element.hidden = isHidden
    // A rule such as `.field { display: grid }` would overrule the attribute.
    element.style.display = isHidden ? 'none' : ''
  }
}

/** The outermost `.field`, label or fieldset around a part that holds nothing which is in use. */
function findWrapper(part: HTMLElement, unused: Set<Element>): HTMLElement {
  const around = part.parentElement?.closest<HTMLElement>('.field,label,fieldset')
  // A `_kept` checkbox stands for the file of the input before it.
  const isUnused = (each: Element) => unused.has(each) || each.matches('[name=_kept]')
  return around && [...around.querySelectorAll(PARTS)].every(isUnused) ? findWrapper(around, unused) : part
}
