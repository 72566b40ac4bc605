import { Guard } from './guard.ts'
import { KeptText } from './kept-text.ts'
import type { Redrawing } from './later/redrawing.ts'
import { loadLater } from './load-later.ts'
import { createMessageId, showMessage } from './messages.ts'
import { postCheck, readIssues, sortIssues } from './shared/check.ts'
import { type Control, getKey, groupControls } from './shared/controls.ts'
import { isPassword } from './shared/secrets.ts'
import type { Settings } from './shared/settings.ts'
import { removeSummary } from './shared/summary.ts'

/** How long the visitor has to pause before a correction is checked. */
const TYPING_MS = 300

/** The live checks of one form, and the way to all else that the script does for it. */
export class LiveForm {
  readonly text: KeptText
  readonly form: HTMLFormElement
  readonly getSettings: () => Settings
  readonly waitForPointer: () => Promise<unknown> | undefined
  /** The keys of the fields that may show an error. */
  readonly #touched = new Set<string>()
  /** The keys of the errors that a check may change. Any other came with the page, and perhaps only a real post finds it. */
  readonly #changeable = new Set<string>()
  /** Counts checks and edits. An answer is shown only if nothing has happened since its request. */
  #version = 0
  #isWaiting = false
  #timer: number | undefined
  #stage: 'idle' | 'checking' | 'passed' = 'idle'
  /** The submit that is being checked. It is sent only if nothing has called it off since. */
  #held: SubmitEvent | undefined
  #guard: Guard | undefined
  #redrawing: Redrawing | undefined
  /** Whether the last check was answered as if the session had ended. */
  #isTurnedAway = false

  constructor(form: HTMLFormElement, getSettings: () => Settings, waitForPointer: () => Promise<unknown> | undefined) {
    this.form = form
    this.getSettings = getSettings
    this.waitForPointer = waitForPointer
    this.text = new KeptText(form, getSettings)
  }

  get #name(): string {
    return this.getSettings().form
  }

  async #load(): Promise<Redrawing | undefined> {
    const later = await loadLater()
    this.#redrawing ??= later && new later.Redrawing(this, isPassword)
    return this.#redrawing
  }

  /** `isNew` unless the browser has kept the form, and shows it again after Back. */
  open(isNew: boolean): void {
    this.text.sync(isNew, async (entry, edited) => (await this.#load())?.restore(entry, edited))
    this.#hideUnused()
  }

  async #hideUnused(edited?: Control): Promise<void> {
    if ('conditions' in this.getSettings()) (await this.#load())?.hideUnused(edited)
  }

  async refresh(button?: HTMLButtonElement): Promise<void> {
    const redrawing = await this.#load()
    if (this.#guard?.isHolding) return
    if (redrawing) redrawing.refresh(button)
    // If only the second script is missing, an ordinary post does the same job.
    else if (button && navigator.onLine) setTimeout(() => this.send(button))
    else this.showFailure()
  }

  /** The server has drawn the form again, without messages. `hasMoved` tells the fields that are others now. */
  noteRedrawn(hasMoved: (key: string) => boolean): void {
    this.#version++
    for (const key of this.#touched) if (hasMoved(key)) this.#touched.delete(key)
    if (this.#touched.size) this.#checkFields()
  }

  showFailure(): void {
    showMessage(this.form, [], createMessageId(this.#name, ''), this.getSettings().failed)?.focus()
  }

  /** Drops the submit that is being checked. */
  callOff(): void {
    this.#held = undefined
    this.#stage = 'idle'
  }

  leave(control: Control): void {
    // The control also loses the focus when the answer to a post replaces it.
    if (this.#guard?.isHolding) return
    this.#touched.add(getKey(control))
    this.#checkFields()
  }

  edit(control: Control): void {
    this.#guard?.noteEdit()
    this.text.noteEdit(control)
    this.#hideUnused(control)
    if (control.ariaInvalid) {
      this.#touched.add(getKey(control))
      this.#changeable.add(getKey(control))
    }
    // Typing in one field may correct another, as with a password and its confirmation.
    if (!this.#isWaiting && !this.form.querySelector('[aria-invalid],.error')) return
    this.#version++
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#checkFields(control), TYPING_MS)
  }

  /** Removes every error, and drops the checks that are under way. */
  reset(): void {
    clearTimeout(this.#timer)
    this.#version++
    this.#isWaiting = false
    this.callOff()
    this.text.drop()
    this.#redrawing?.callOff()
    this.#hideUnused()
    this.#touched.clear()
    this.#changeable.clear()
    this.#removeFormErrors()
    for (const [key, controls] of groupControls(this.form))
      showMessage(this.form, controls, createMessageId(this.#name, key), undefined)
    // These are the messages of rows and groups.
    for (const message of this.form.querySelectorAll('.error[id$=-error]')) message.remove()
  }

  #removeFormErrors(): void {
    removeSummary(this.#name)
    showMessage(this.form, [], createMessageId(this.#name, ''), undefined)
  }

  /** Holds a submit back until the server has checked it. Other listeners, such as htmx's, see only the one that passes. */
  async submit(event: SubmitEvent): Promise<void> {
    const submitter = event.submitter as HTMLButtonElement | null
    if (this.#stage === 'passed') return
    const name = submitter?.name
    const isElsewhere = submitter?.hasAttribute('formaction')
    const isRefresh = !isElsewhere && (name === '_rows' || name === '_refresh')
    const isForOther = isElsewhere || (name === '_action' && submitter?.value !== this.getSettings().action)
    if (!isRefresh && (submitter?.formNoValidate || (isForOther && this.#passesBrowser()))) {
      if (name === '_discard') this.text.drop()
      return this.text.noteSent(false)
    }
    event.preventDefault()
    event.stopImmediatePropagation()
    if (isForOther || this.#stage === 'checking' || this.#guard?.isHolding) return
    if (isRefresh) return this.refresh(submitter as HTMLButtonElement)

    this.#stage = 'checking'
    this.#held = event
    const messages = await this.#check(new FormData(this.form, submitter))
    if (this.#held !== event) return
    if (this.form.isConnected) {
      // These were about the last post.
      this.#removeFormErrors()
      for (const key of messages?.keys() ?? []) this.#touched.add(key)
      if (messages) this.#show(messages)?.focus()
      if (!messages?.size && this.#passesBrowser()) this.send(submitter)
    }
    this.#stage = 'idle'
  }

  /** The browser's own checks come after ours. They know what the server cannot see, such as a number that is half typed. */
  #passesBrowser(): boolean {
    return (
      this.form.getAttribute('novalidate') !== 'live' ||
      [...groupControls(this.form).values()]
        .flat()
        .every((each) => each.closest('[data-unused]') || each.reportValidity())
    )
  }

  send(submitter: HTMLButtonElement | null, isTurnedAway = this.#isTurnedAway): void {
    this.#redrawing?.callOff()
    this.text.noteSent(isTurnedAway)
    // htmx and Turbo may keep the form's element, and put the answer into it.
    this.#touched.clear()
    this.#changeable.clear()
    this.#stage = 'passed'
    this.#guard = new Guard(this.form)
    HTMLFormElement.prototype.requestSubmit.call(this.form, submitter?.form === this.form ? submitter : null)
    this.#stage = 'idle'
  }

  async #checkFields(typing?: Control): Promise<void> {
    if (this.#stage !== 'idle') return
    const checked = this.#check(new FormData(this.form))
    const version = this.#version
    const messages = await checked
    // A message that appears during a click would move the button from under the pointer.
    await this.waitForPointer()
    if (messages === undefined || version !== this.#version || !this.form.isConnected) return
    // A field gets no new error while it is being typed in.
    if (typing && !typing.ariaInvalid) messages.delete(getKey(typing))
    this.#show(messages)
  }

  async #check(data: FormData): Promise<Map<string, string> | undefined> {
    clearTimeout(this.#timer)
    const version = ++this.#version
    this.#isWaiting = true
    const response = await postCheck(this.getSettings(), data)
    const issues = await readIssues(response)
    // A redirect has the status 0.
    this.#isTurnedAway = [0, 401, 403].includes(response?.status as number)
    if (version === this.#version) this.#isWaiting = false
    return issues && sortIssues(issues, groupControls(this.form))
  }

  /** Updates the fields that have been touched, and returns the first thing that is wrong. */
  #show(messages: Map<string, string>): HTMLElement | undefined {
    let first: HTMLElement | undefined
    for (const [key, controls] of [['', []] as [string, Control[]], ...groupControls(this.form)]) {
      if (!this.#touched.has(key)) continue
      const id = createMessageId(this.#name, key)
      const text = messages.get(key)
      const existing = document.getElementById(id)
      const isFromPost = !this.#changeable.has(key) && (existing || controls[0]?.ariaInvalid)
      // If the post's message was only in the summary, the field still needs one.
      const isKept = isFromPost && (existing || !text)
      const message = isKept ? existing : showMessage(this.form, controls, id, text)
      if (text && !isFromPost) this.#changeable.add(key)
      if (!text) this.#changeable.delete(key)
      else first ??= controls[0] ?? message ?? undefined
    }
    return first
  }
}
