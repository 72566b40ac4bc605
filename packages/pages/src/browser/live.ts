// The script of `form.live()`. It listens on the document, so it also covers forms that htmx or Turbo insert later.
import { isControl } from './controls.ts'
import { LiveForm } from './live-form.ts'
import { followSummaryLink } from './summary.ts'

const liveForms = new WeakMap<Element, LiveForm>()
let pointerUp: Promise<unknown> | undefined

/** The settings are inside their form, or directly after it. */
function findLiveForm(form: EventTarget | null): LiveForm | undefined {
  const settings = [...document.querySelectorAll<HTMLElement>('template[data-pagewright-live]')].find(
    (each) => (each.closest('form') ?? each.previousElementSibling) === form,
  )
  if (settings === undefined || !(form instanceof HTMLFormElement)) return undefined
  const { pagewrightLive: url = '', form: name = '' } = settings.dataset
  if (!liveForms.has(form)) liveForms.set(form, new LiveForm(form, url, name, () => pointerUp))
  return liveForms.get(form)
}

function listen(type: string, listener: (event: Event) => void): void {
  addEventListener(type, listener, { capture: true })
}

listen('focusout', ({ target }) => {
  // A control keeps the focus when the visitor only goes to another window.
  if (isControl(target) && target !== document.activeElement) findLiveForm(target.form)?.leave(target)
})

listen('input', ({ target }) => {
  if (!isControl(target)) return
  const form = findLiveForm(target.form)
  form?.edit(target)
  // Safari gives these no focus on a click, so they are never left.
  if (target.type === 'checkbox' || target.type === 'radio') form?.leave(target)
})

listen('submit', (event) => findLiveForm(event.target)?.submit(event as SubmitEvent))

listen('reset', (event) => {
  // The app's own listeners come later, and may cancel it.
  setTimeout(() => event.defaultPrevented || findLiveForm(event.target)?.reset())
})

// The back button may bring the page back as it was, and a check that was under way then goes on.
listen('pagehide', () => {
  for (const form of document.querySelectorAll('form')) liveForms.get(form)?.callOff()
})

listen('click', followSummaryLink)

listen('pointerdown', () => {
  pointerUp = new Promise((resolve) => {
    for (const type of ['pointerup', 'pointercancel']) addEventListener(type, () => setTimeout(resolve), { once: true })
    // The list of a select takes the pointer, and its release is never reported.
    setTimeout(resolve, 1000)
  })
})
