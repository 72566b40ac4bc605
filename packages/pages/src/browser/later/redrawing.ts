import { type Control, getRootName } from '../shared/controls.ts'
import type { isPassword } from '../shared/secrets.ts'
import type { Settings } from '../shared/settings.ts'
import type { Entry } from '../shared/storage.ts'
import { hideUnused } from './conditions.ts'
import { removeErrors } from './errors.ts'
import { untickReplaced } from './kept-files.ts'
import { showNotice } from './notice.ts'
import { classifyDraft, showOwnDraft } from './own-draft.ts'
import { describePress, findButton, followPress, ignoreSecondClick, noteRows, type Press } from './presses.ts'
import { type Host, type Outcome, refresh } from './refresh.ts'
import { restore } from './restore.ts'
import { type Rename, readRowButton } from './rows.ts'

/** How long the visitor has to pause before the conditions are worked out again. */
const TYPING_MS = 300

/** The first script's object for the same form. */
interface Owner {
  readonly form: HTMLFormElement
  readonly text: { save(edited: string[], isRefreshed?: boolean): void }
  /** Sets of the keys of fields, which have to follow their rows. */
  readonly marks: Set<string>[]
  getSettings(): Settings
  waitForPointer(): Promise<unknown> | undefined
  send(button: HTMLButtonElement, isTurnedAway: boolean): void
  showFailure(): void
  checkFields(): void
}

/** All that changes the controls of one form. Buttons take turns, and of other requests the latest wins. */
export class Redrawing {
  readonly #live: Owner
  readonly #isPassword: typeof isPassword
  readonly #waitForSubmit: () => Promise<void> | undefined
  #version = 0
  /** Whether a button, or kept text, waits for its answer. A change of a control must not overtake that. */
  #isBusy = false
  /** The presses that wait for the answer to an earlier one. */
  #waiting: Press[] = []
  /** Set while buttons are being answered. */
  #pressing: Promise<void> | undefined
  /** Set while kept text is on its way back. */
  #restoring: Promise<unknown> | undefined
  /** Ends the wait for a submit, which is going to wait for a button that has just been pressed. */
  #stopWaiting: (() => void) | undefined
  #timer: number | undefined

  /** Only the first script's `isPassword` knows the passwords that a button has made visible. */
  constructor(live: Owner, isPasswordIn: typeof isPassword, waitForSubmit: () => Promise<void> | undefined) {
    this.#waitForSubmit = waitForSubmit
    this.#isPassword = isPasswordIn
    this.#live = live
    live.form.addEventListener('click', ignoreSecondClick)
  }

  /** Drops the answers that are still to come, and the presses that wait for them. */
  callOff(): void {
    this.#isBusy = false
    this.#waiting = []
    this.#version++
  }

  #start(isBusy: boolean): Host {
    const { form, getSettings, waitForPointer } = this.#live
    const version = ++this.#version
    this.#isBusy = isBusy
    return {
      form,
      // A copy, because a refresh changes the element that has them.
      settings: { ...getSettings() },
      isPassword: (control) => this.#isPassword(control, getSettings().passwords),
      mayShow: async () => {
        // The form must not move under a click.
        await waitForPointer()
        await this.#letSubmitPass()
        if (version !== this.#version) return false
        this.#isBusy = false
        return form.isConnected
      },
      noteMoved: (rename) => this.#follow(rename),
    }
  }

  /** A submit sends what the visitor saw, with the button that they pressed. Only their own earlier presses go first. */
  async #letSubmitPass(): Promise<void> {
    if (this.#pressing) return
    await Promise.race([this.#waitForSubmit(), new Promise<void>((resolve) => (this.#stopWaiting = resolve))])
  }

  #follow(rename: Rename): void {
    this.#waiting = this.#waiting.flatMap((press) => followPress(press, rename))
    for (const keys of this.#live.marks) {
      const moved = [...keys].flatMap((key) => (key === '' ? key : (rename(key) ?? [])))
      keys.clear()
      for (const key of moved) keys.add(key)
    }
  }

  /** Without `button`, a control with `data-refresh` has changed. */
  refresh(button?: HTMLButtonElement): void {
    if (button) {
      const mustWait = this.#pressing || this.#restoring
      if (mustWait) this.#waiting.push(describePress(button))
      this.#pressing ??= this.#pressInTurn(mustWait ? undefined : button).finally(() => (this.#pressing = undefined))
      this.#stopWaiting?.()
    } else if (!this.#isBusy) this.#redraw().then((outcome) => outcome === 'stale' && this.refresh())
  }

  async #pressInTurn(first: HTMLButtonElement | undefined): Promise<void> {
    if (!first) await this.#restoring
    let isStale = false
    for (let button = first ?? this.#takeNext(); button; button = this.#takeNext())
      if ((await this.#redraw(button)) === 'stale') isStale = true
    if (isStale) this.refresh()
  }

  /** A button may have gone or been disabled meanwhile, as at a list's limit. */
  #takeNext(): HTMLButtonElement | undefined {
    const press = this.#waiting.shift()
    return press === undefined ? undefined : (findButton(this.#live.form, press) ?? this.#takeNext())
  }

  /** A submit comes after the buttons that were pressed before it. Gives the element that is its button by then. */
  async waitForButtons(submitter: HTMLButtonElement | null): Promise<HTMLButtonElement | null> {
    if (!this.#pressing) return submitter
    const { form } = this.#live
    const press = submitter && describePress(submitter)
    await this.#pressing
    return (
      (press && findButton(form, press)) || (submitter?.form === form && !readRowButton(submitter) ? submitter : null)
    )
  }

  async #redraw(button?: HTMLButtonElement): Promise<Outcome> {
    const live = this.#live
    // Read now, because the button may stand for another row afterwards.
    const row = readRowButton(button)
    const outcome = await refresh(this.#start(button !== undefined), button)
    // An ordinary post shows what the server has to say, such as its login page.
    if (outcome === 'refused' && button) live.send(button, true)
    else if (outcome === 'refused' || outcome === 'failed') {
      this.#waiting = []
      live.showFailure()
    } else if (outcome !== 'late') {
      live.text.save(row ? [getRootName(row.list)] : [], true)
      if (live.marks.some((keys) => keys.size > 0)) live.checkFields()
      this.hideUnused()
    }
    return outcome
  }

  restore(entry: Entry, edited: Set<string>): Promise<boolean> {
    const restoring = this.#restore(entry, edited).finally(() => {
      if (this.#restoring === restoring) this.#restoring = undefined
    })
    this.#restoring = restoring
    return restoring
  }

  async #restore(entry: Entry, edited: Set<string>): Promise<boolean> {
    for (const name of entry.replaced ?? []) edited.add(name)
    // This script may have come after the press of a submit button.
    if (!(await this.#start(true).mayShow())) return false
    const isStillMeant = noteRows(this.#live.form)
    const host = this.#start(true)
    let outcome = classifyDraft(host, entry) === 'foreign' ? await showOwnDraft(host, entry, edited) : 'shown'
    if (outcome === 'shown') outcome = await restore(this.#start(true), entry, edited)
    if (outcome === 'late') return false
    this.#waiting = this.#waiting.filter(isStillMeant)
    if (outcome === 'refused' || outcome === 'failed') showNotice(host.form, host.settings.unrestored)
    this.#isBusy = false
    this.hideUnused()
    if (outcome === 'stale') this.refresh()
    return outcome === 'shown' || outcome === 'stale'
  }

  reset(): void {
    this.callOff()
    removeErrors(this.#live.form, this.#live.getSettings())
    this.hideUnused()
  }

  noteEdit(control?: Control): void {
    if (control && untickReplaced(this.#live.form, control)) this.#live.text.save([])
    this.hideUnused(control)
  }

  hideUnused(edited?: Control): void {
    const { form, getSettings } = this.#live
    if (!('conditions' in getSettings())) return
    clearTimeout(this.#timer)
    if (!edited || edited.matches('select,[type=checkbox],[type=radio]')) hideUnused(form, getSettings())
    else this.#timer = setTimeout(() => hideUnused(form, getSettings()), TYPING_MS)
  }
}
