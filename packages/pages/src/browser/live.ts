// The script of `form.live()`. It listens on the document, so it also covers forms that htmx or Turbo insert later.

import { FAILURE_EVENTS, findSender, holdBackFailure } from './failures.ts'
import { createLiveForm, type LiveForm } from './live-form.ts'
import { loadLater } from './load-later.ts'
import { isControl } from './shared/controls.ts'
import { isPassword } from './shared/secrets.ts'
import { findForm, findTemplate, listTemplates, readSettings } from './shared/settings.ts'
import { claimEntries } from './shared/storage.ts'
import { followSummaryLink } from './shared/summary.ts'

/** The type of a navigation. */
const BACK_OR_FORWARD = 2

const liveForms = new WeakMap<Element, LiveForm>()
const knownTemplates = new WeakSet<Element>()
let pointerUp: Promise<unknown> | undefined
/** Whether the visitor has come by Back or Forward, and has done nothing since. */
let isBack = performance.navigation.type === BACK_OR_FORWARD
/** Whether the browser, htmx or Turbo may have kept the whole page meanwhile. */
let isFromCache = false

function findLiveForm(form: EventTarget | null): LiveForm | undefined {
  let template = findTemplate(form)
  // The form of a page's query has no action.
  if (!template?.dataset.action || !(form instanceof HTMLFormElement)) return undefined
  const getSettings = () => {
    if (!template?.isConnected) template = findTemplate(form) ?? template
    return readSettings(template as HTMLElement)
  }
  const live = liveForms.get(form) ?? createLiveForm(form, getSettings, () => pointerUp)
  liveForms.set(form, live)
  return live
}

/** Sets up the forms that are new. With `isShownAgain`, it also brings the others up to date. */
function scan(isShownAgain?: boolean): void {
  for (const template of listTemplates()) {
    const form = findForm(template)
    const isNew = !knownTemplates.has(template)
    if (!(form instanceof HTMLFormElement) || !(isNew || isShownAgain)) continue
    knownTemplates.add(template)
    const settings = readSettings(template)
    const live = findLiveForm(form)
    if (isNew) claimEntries(settings)
    if (isBack) loadLater().then((later) => isBack && later?.comeBack(form, settings, isFromCache))
    // The browser's bubble would cover our message. The value tells this from an app's own `novalidate`.
    if (live && !form.noValidate) form.setAttribute('novalidate', 'live')
    live?.open(isNew)
  }
}

function listen(type: string, listener: (event: Event) => void): void {
  addEventListener(type, listener, true)
}

function start(): void {
  listen('pagewright:live', (event) => event.preventDefault())

  listen('focusout', ({ target }) => {
    // A control keeps the focus when the visitor only goes to another window.
    if (isControl(target) && target !== document.activeElement) findLiveForm(target.form)?.leave(target)
  })

  for (const type of ['pointerdown', 'click', 'keydown', 'beforeinput']) {
    listen(type, () => {
      isBack = false
    })
  }

  listen('input', ({ target, isTrusted }) => {
    // After Back, Chromium fills controls from its own memory, and reports that as if the visitor had done it.
    if (isBack && isTrusted) return
    isBack = false
    if (!isControl(target)) return
    const form = findLiveForm(target.form)
    form?.edit(target)
    // Safari gives these no focus on a click, so they are never left.
    if (target.type === 'checkbox' || target.type === 'radio') form?.leave(target)
  })

  listen('change', ({ target }) => {
    if (!isBack && isControl(target) && target.hasAttribute('data-refresh')) findLiveForm(target.form)?.refresh()
  })

  let isElsewhere: boolean | undefined
  listen('submit', (event) => {
    isElsewhere = (event as SubmitEvent).submitter?.matches('[formaction],[formmethod]')
    findLiveForm(event.target)?.submit(event as SubmitEvent)
  })

  listen(
    'formdata',
    (event) => isElsewhere || findLiveForm(event.target)?.text.label((event as FormDataEvent).formData),
  )

  listen('reset', (event) => {
    // The app's own listeners come later, and may cancel it.
    setTimeout(() => event.defaultPrevented || findLiveForm(event.target)?.reset())
  })

  for (const type of FAILURE_EVENTS) {
    listen(type, (event) => {
      const form = findLiveForm(findSender(event as CustomEvent))
      if (form && holdBackFailure(event as CustomEvent)) form.showFailure()
    })
  }

  // The back button may bring the page back as it was, and a check that was under way then goes on.
  listen('pagehide', () => {
    for (const form of document.querySelectorAll('form')) liveForms.get(form)?.callOff()
  })

  listen('pageshow', (event) => {
    // A browser that loads the page again has put its own memory of the controls into them by now.
    isFromCache = (event as PageTransitionEvent).persisted
    isBack ||= isFromCache
    if (isBack) scan(true)
  })

  // htmx and Turbo go back within one document.
  listen('popstate', () => {
    isBack = isFromCache = true
  })

  listen('click', followSummaryLink)

  listen('pointerdown', () => {
    pointerUp = new Promise((resolve) => {
      for (const type of ['pointerup', 'pointercancel'])
        addEventListener(type, () => setTimeout(resolve), { once: true })
      // The list of a select takes the pointer, and its release is never reported.
      setTimeout(resolve, 1000)
    })
  })

  const notice = () => {
    // This remembers them, before a button can make them visible.
    for (const each of document.querySelectorAll('input[type=password]')) isPassword(each as HTMLInputElement)
    scan()
  }
  new MutationObserver(notice).observe(document, { childList: true, subtree: true })
  notice()
}

// Under two prefixes the script has two URLs, and htmx or Turbo may load both into one document. Only the first runs.
if (dispatchEvent(new Event('pagewright:live', { cancelable: true }))) start()
