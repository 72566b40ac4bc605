// Hides the fields whose `when()` does not hold. A condition may be any function, so the server is asked.
import { postCheck } from '../shared/check.ts'
import { type Control, getKey, groupControls } from '../shared/controls.ts'
import type { Settings } from '../shared/settings.ts'
import { readRowButton } from './rows.ts'

const PARTS = 'input:not([type=hidden],[hidden] > [type=submit]),select,textarea,button'

const latest = new WeakMap<HTMLFormElement, { unused: string[] }>()
/** For each page that the server has sent, the fields that have applied at some time. */
const applied = new WeakMap<Settings, Set<string>>()

export async function hideUnused(form: HTMLFormElement, settings: Settings): Promise<void> {
  const state = { unused: latest.get(form)?.unused ?? [] }
  latest.set(form, state)
  const seen = applied.get(settings) ?? new Set()
  applied.set(settings, seen)
  // A refresh has just shown every field again.
  if (state.unused.length > 0) hide(form, state.unused, seen)

  const data = new FormData(form)
  const names = [...new Set(listParts(form).values())]
  data.set('_live', JSON.stringify(names))
  const response = await postCheck(settings, data, 'conditions')
  // Without an answer every field shows, because a hidden one might be needed.
  state.unused = (response?.status === 200 && (await response.json().catch(() => {}))?.unused) || []
  for (const name of names) if (!state.unused.includes(name)) seen.add(name)
  if (latest.get(form) === state) hide(form, state.unused, seen)
}

/** The controls and the row buttons, each with the name of its field or list. */
function listParts(form: HTMLFormElement): Map<HTMLElement, string> {
  const parts = new Map<HTMLElement, string>()
  for (const control of [...groupControls(form).values()].flat()) parts.set(control, getKey(control))
  for (const button of form.querySelectorAll<HTMLButtonElement>('button[name=_rows]'))
    parts.set(button, readRowButton(button)?.list ?? '')
  return parts
}

function hide(form: HTMLFormElement, unused: string[], seen: Set<string>): void {
  const names = new Set(unused)
  const named = [...listParts(form)].filter(([, name]) => names.has(name))
  const all = new Set(named.map(([part]) => part))
  // An error at a field that has never applied is the server's, such as a conflict, and the visitor has to see it.
  const hasError = (part: HTMLElement) => part.ariaInvalid || findWrapper(part, all).querySelector('.error')
  const parts = new Set(named.filter(([part, name]) => seen.has(name) || !hasError(part)).map(([part]) => part))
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
