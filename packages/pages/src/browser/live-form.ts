import { requestIssues, sortIssues } from './check.ts'
import { type Control, getKey, groupControls } from './controls.ts'
import { Guard } from './guard.ts'
import { createMessageId, showMessage } from './messages.ts'
import { removeSummary } from './summary.ts'

/** How long the visitor has to pause before a correction is checked. */
const TYPING_MS = 300

/** The live checks of one form. */
export class LiveForm {
  readonly #form: HTMLFormElement
  readonly #url: string
  readonly #name: string
  readonly #waitForPointer: () => Promise<unknown> | undefined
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

  constructor(form: HTMLFormElement, url: string, name: string, waitForPointer: () => Promise<unknown> | undefined) {
    this.#form = form
    this.#url = url
    this.#name = name
    this.#waitForPointer = waitForPointer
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
    if (control.ariaInvalid) {
      this.#touched.add(getKey(control))
      this.#changeable.add(getKey(control))
    }
    // Typing in one field may correct another, as with a password and its confirmation.
    if (!this.#isWaiting && !this.#form.querySelector('[aria-invalid],.error')) return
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
    this.#touched.clear()
    this.#changeable.clear()
    this.#removeFormErrors()
    for (const [key, controls] of groupControls(this.#form))
      showMessage(this.#form, controls, createMessageId(this.#name, key), undefined)
    // These are the messages of rows and groups.
    for (const message of this.#form.querySelectorAll('.error[id$=-error]')) message.remove()
  }

  #removeFormErrors(): void {
    removeSummary(this.#name)
    showMessage(this.#form, [], createMessageId(this.#name, ''), undefined)
  }

  /** Holds a submit back until the server has checked it. Other listeners, such as htmx's, see only the one that passes. */
  async submit(event: SubmitEvent): Promise<void> {
    const submitter = event.submitter as HTMLButtonElement | null
    if (this.#stage === 'passed') return
    const isForOther =
      submitter?.hasAttribute('formaction') || (submitter?.name === '_action' && submitter.value !== this.#name)
    if (submitter?.formNoValidate || isForOther) return
    event.preventDefault()
    event.stopImmediatePropagation()
    if (this.#stage === 'checking' || this.#guard?.isHolding) return

    this.#stage = 'checking'
    this.#held = event
    const messages = await this.#check(new FormData(this.#form, submitter))
    if (this.#held !== event) return
    if (this.#form.isConnected) {
      // These were about the last post.
      this.#removeFormErrors()
      for (const key of messages?.keys() ?? []) this.#touched.add(key)
      if (messages) this.#show(messages)?.focus()
      if (!messages?.size) this.#send(submitter?.form === this.#form ? submitter : null)
    }
    this.#stage = 'idle'
  }

  #send(submitter: HTMLElement | null): void {
    // htmx and Turbo may keep the form's element, and put the answer into it.
    this.#touched.clear()
    this.#changeable.clear()
    this.#stage = 'passed'
    this.#guard = new Guard(this.#form)
    HTMLFormElement.prototype.requestSubmit.call(this.#form, submitter)
  }

  async #checkFields(typing?: Control): Promise<void> {
    if (this.#stage !== 'idle') return
    const checked = this.#check(new FormData(this.#form))
    const version = this.#version
    const messages = await checked
    // A message that appears during a click would move the button from under the pointer.
    await this.#waitForPointer()
    if (messages === undefined || version !== this.#version || !this.#form.isConnected) return
    // A field gets no new error while it is being typed in.
    if (typing && !typing.ariaInvalid) messages.delete(getKey(typing))
    this.#show(messages)
  }

  async #check(data: FormData): Promise<Map<string, string> | undefined> {
    clearTimeout(this.#timer)
    const version = ++this.#version
    this.#isWaiting = true
    const issues = await requestIssues(this.#url, this.#name, data)
    if (version === this.#version) this.#isWaiting = false
    return issues && sortIssues(issues, groupControls(this.#form))
  }

  /** Updates the fields that have been touched, and returns the first thing that is wrong. */
  #show(messages: Map<string, string>): HTMLElement | undefined {
    let first: HTMLElement | undefined
    for (const [key, controls] of [['', []] as [string, Control[]], ...groupControls(this.#form)]) {
      if (!this.#touched.has(key)) continue
      const id = createMessageId(this.#name, key)
      const text = messages.get(key)
      const existing = document.getElementById(id)
      const isFromPost = !this.#changeable.has(key) && (existing || controls[0]?.ariaInvalid)
      // If the post's message was only in the summary, the field still needs one.
      const isKept = isFromPost && (existing || !text)
      const message = isKept ? existing : showMessage(this.#form, controls, id, text)
      if (text && !isFromPost) this.#changeable.add(key)
      if (!text) this.#changeable.delete(key)
      else first ??= controls[0] ?? message ?? undefined
    }
    return first
  }
}
