import { type Guard, guardPost } from './guard.ts'
import { keepText } from './kept-text.ts'
import type { Redrawing } from './later/redrawing.ts'
import { isOffline, loadLater } from './load-later.ts'
import { isTurnedAway, postCheck, readIssues, sortIssues } from './shared/check.ts'
import { type Control, getKey, groupControls } from './shared/controls.ts'
import { createMessageId, showMessage } from './shared/messages.ts'
import { isPassword } from './shared/secrets.ts'
import type { Settings } from './shared/settings.ts'
import { removeSummary } from './shared/summary.ts'

/** How long the visitor has to pause before a correction is checked. */
const TYPING_MS = 300

export type LiveForm = ReturnType<typeof createLiveForm>

/**
 * The live checks of one form, and the way to all else that the script does for it. It is no class, because local
 * names minify better than members, and the script has a size limit.
 */
export function createLiveForm(
  form: HTMLFormElement,
  getSettings: () => Settings,
  waitForPointer: () => Promise<unknown> | undefined,
) {
  const text = keepText(form, getSettings)
  const toId = (key: string) => createMessageId(getSettings().form, key)
  /** The keys of the fields that may show an error. */
  const touched = new Set<string>()
  /** The keys of the errors that a check may change. Any other came with the page, and perhaps only a real post finds it. */
  const changeable = new Set<string>()
  /** Counts checks and edits. An answer is shown only if nothing has happened since its request. */
  let version = 0
  let isWaiting = false
  let timer: number | undefined
  /** Whether the submit event that is under way is the one that `send()` has caused. */
  let isSending = false
  /** The submit that is being checked. It is sent only if nothing has called it off since. */
  let held: SubmitEvent | undefined
  let guard: Guard | undefined
  let redrawing: Redrawing | undefined
  /** Resolves when the last button that refreshes has been handed to the second script. */
  let pressed: Promise<void> | undefined
  /** Resolves when the last submit has been sent, or called off. */
  let submitted: Promise<void> | undefined
  /** The answer to the last check. */
  let response: Response | undefined

  async function load(): Promise<Redrawing | undefined> {
    const later = await loadLater()
    redrawing ??=
      later &&
      new later.Redrawing(
        { form, text, marks: [touched, changeable], getSettings, waitForPointer, send, showFailure, checkFields },
        isPassword,
        () => submitted,
      )
    return redrawing
  }

  /** `isNew` unless the browser has kept the form, and shows it again after Back. */
  function open(isNew: boolean): void {
    text.sync(isNew, async (entry, edited) => (await load())?.restore(entry, edited))
    adapt()
  }

  /** Hides the fields that do not apply, and unticks a kept file that has been replaced. */
  async function adapt(edited?: Control): Promise<void> {
    if ('conditions' in getSettings() || edited?.type === 'file') (await load())?.noteEdit(edited)
  }

  async function refresh(button?: HTMLButtonElement): Promise<void> {
    await load()
    if (guard?.isHolding()) return
    if (redrawing) redrawing.refresh(button)
    // If only the second script is missing, an ordinary post does the same job.
    else if (button) sendIfOnline(button)
    else showFailure()
  }

  /** Without a network, the browser's error page would take the place of the form. */
  async function sendIfOnline(button: HTMLButtonElement | null): Promise<void> {
    if (await isOffline()) showFailure()
    else send(button)
  }

  function showFailure(): void {
    callOff()
    showMessage(form, [], toId(''), getSettings().failed)?.focus()
  }

  /** Drops the submit that is being checked. */
  function callOff(): void {
    held = undefined
  }

  function leave(control: Control): void {
    // The control also loses the focus when the answer to a post replaces it.
    if (guard?.isHolding()) return
    touched.add(getKey(control))
    checkFields()
  }

  function edit(control: Control): void {
    guard?.noteEdit()
    text.noteEdit(control)
    adapt(control)
    if (control.ariaInvalid) {
      touched.add(getKey(control))
      changeable.add(getKey(control))
    }
    // Typing in one field may correct another, as with a password and its confirmation.
    if (!isWaiting && !form.querySelector('[aria-invalid],.error')) return
    version++
    clearTimeout(timer)
    timer = setTimeout(() => checkFields(control), TYPING_MS)
  }

  /** Removes every error, and drops the checks that are under way. */
  function reset(): void {
    version++
    callOff()
    text.drop()
    touched.clear()
    changeable.clear()
    load().then(() => redrawing?.reset())
  }

  /** Holds a submit back until the server has checked it. Other listeners, such as htmx's, see only the one that passes. */
  function submit(event: SubmitEvent): void {
    const submitter = event.submitter as HTMLButtonElement | null
    if (isSending) return
    const name = submitter?.name
    const isElsewhere = submitter?.hasAttribute('formaction')
    const isRefresh = !isElsewhere && (name === '_rows' || name === '_refresh')
    const isForOther = isElsewhere || (name === '_action' && submitter?.value !== getSettings().action)
    const isUnchecked = !isRefresh && (submitter?.formNoValidate || (isForOther && passesBrowser()))
    if (name === '_discard') text.drop()
    if (isUnchecked && navigator.onLine) {
      text.noteSent(false)
      return
    }
    event.preventDefault()
    event.stopImmediatePropagation()
    if (isUnchecked) sendIfOnline(submitter)
    else if (isForOther || held || guard?.isHolding()) return
    else if (isRefresh) pressed = refresh(submitter as HTMLButtonElement)
    else submitted = checkAndSend(event, submitter)
  }

  async function checkAndSend(event: SubmitEvent, submitter: HTMLButtonElement | null): Promise<void> {
    held = event
    await pressed
    if (redrawing) submitter = await redrawing.waitForButtons(submitter)
    const messages = await check(new FormData(form, submitter))
    if (!response && (await isOffline()) && held === event) showFailure()
    if (held !== event) return
    if (form.isConnected) {
      // These were about the last post.
      removeSummary(getSettings().form)
      showMessage(form, [], toId(''), undefined)
      for (const key of messages?.keys() ?? []) touched.add(key)
      if (messages) show(messages)?.focus()
      if (!messages?.size && passesBrowser()) send(submitter)
    }
    callOff()
  }

  /** The browser's own checks come after ours. They know what the server cannot see, such as a number that is half typed. */
  function passesBrowser(): boolean {
    return (
      form.getAttribute('novalidate') !== 'live' ||
      [...groupControls(form).values()].flat().every((each) => each.closest('[data-unused]') || each.reportValidity())
    )
  }

  function send(submitter: HTMLButtonElement | null, awaitsLogin = isTurnedAway(response)): void {
    redrawing?.callOff()
    text.noteSent(awaitsLogin)
    // htmx and Turbo may keep the form's element, and put the answer into it.
    touched.clear()
    changeable.clear()
    isSending = true
    guard = guardPost(form)
    HTMLFormElement.prototype.requestSubmit.call(form, submitter?.form === form ? submitter : null)
    isSending = false
    callOff()
  }

  async function checkFields(typing?: Control): Promise<void> {
    if (held || isSending) return
    const checked = check(new FormData(form))
    const asked = version
    const messages = await checked
    // A message that appears during a click would move the button from under the pointer.
    await waitForPointer()
    if (!messages || asked !== version || !form.isConnected) return
    // A field gets no new error while it is being typed in.
    if (typing && !typing.ariaInvalid) messages.delete(getKey(typing))
    show(messages)
  }

  async function check(data: FormData): Promise<Map<string, string> | undefined> {
    clearTimeout(timer)
    const asked = ++version
    isWaiting = true
    response = await postCheck(getSettings(), data)
    const issues = await readIssues(response)
    if (asked === version) isWaiting = false
    return issues && sortIssues(issues, groupControls(form))
  }

  /** Updates the fields that have been touched, and returns the first thing that is wrong. */
  function show(messages: Map<string, string>): HTMLElement | null | undefined {
    let first: HTMLElement | null | undefined
    for (const [key, controls] of [['', []] as [string, Control[]], ...groupControls(form)]) {
      if (!touched.has(key)) continue
      const id = toId(key)
      const wording = messages.get(key)
      const existing = document.getElementById(id)
      const isFromPost = !changeable.has(key) && (existing || controls[0]?.ariaInvalid)
      // If the post's message was only in the summary, the field still needs one.
      const isKept = isFromPost && (existing || !wording)
      const message = isKept ? existing : showMessage(form, controls, id, wording)
      if (wording && !isFromPost) changeable.add(key)
      if (!wording) changeable.delete(key)
      else first ??= controls[0] ?? message
    }
    return first
  }

  return { text, open, refresh, showFailure, callOff, leave, edit, reset, submit }
}
