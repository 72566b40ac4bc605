import { type Control, getRootName } from '../shared/controls.ts'
import type { isPassword } from '../shared/secrets.ts'
import type { Settings } from '../shared/settings.ts'
import type { Entry } from '../shared/storage.ts'
import { hideUnused } from './conditions.ts'
import { type Host, refresh } from './refresh.ts'
import { restore } from './restore.ts'
import { readRowButton } from './rows.ts'

/** How long the visitor has to pause before the conditions are worked out again. */
const TYPING_MS = 300

/** The first script's object for the same form. */
interface Owner {
  readonly form: HTMLFormElement
  readonly text: { save(edited: string[], isRefreshed: boolean): void }
  getSettings(): Settings
  waitForPointer(): Promise<unknown> | undefined
  send(button: HTMLButtonElement, isTurnedAway: boolean): void
  showFailure(): void
  noteRedrawn(hasMoved: (key: string) => boolean): void
}

/** All that changes the controls of one form. It sees to it that the latest request wins. */
export class Redrawing {
  readonly #live: Owner
  readonly #isPassword: typeof isPassword
  #version = 0
  /** Whether a button, or kept text, waits for its answer. A change of a control must not overtake that. */
  #isBusy = false
  #timer: number | undefined

  /** Only the first script's `isPassword` knows the passwords that a button has made visible. */
  constructor(live: Owner, isPasswordIn: typeof isPassword) {
    this.#isPassword = isPasswordIn
    this.#live = live
  }

  /** Drops the answers that are still to come. */
  callOff(): number {
    this.#isBusy = false
    return ++this.#version
  }

  #start(isBusy: boolean): Host {
    const { form, getSettings, waitForPointer } = this.#live
    const version = this.callOff()
    this.#isBusy = isBusy
    return {
      form,
      // A copy, because a refresh changes the element that has them.
      settings: { ...getSettings() },
      isPassword: (control) => this.#isPassword(control, getSettings()),
      mayShow: async () => {
        // The form must not move under a click.
        await waitForPointer()
        if (version !== this.#version) return false
        this.#isBusy = false
        return form.isConnected
      },
    }
  }

  async refresh(button?: HTMLButtonElement): Promise<void> {
    if (!button && this.#isBusy) return
    const live = this.#live
    // Read now, because the button may stand for another row afterwards.
    const row = readRowButton(button)
    const outcome = await refresh(this.#start(button !== undefined), button)
    if (outcome === 'late') return
    // An ordinary post shows what the server has to say, such as its login page.
    if (outcome === 'refused' && button) return live.send(button, true)
    if (outcome === 'refused' || outcome === 'failed') return live.showFailure()
    live.text.save(row ? [getRootName(row.list)] : [], true)
    live.noteRedrawn((key) => row?.removes !== undefined && key.startsWith(`${row.list}[`))
    this.hideUnused()
    if (outcome === 'stale') await this.refresh()
  }

  async restore(entry: Entry, edited: Set<string>): Promise<boolean> {
    const outcome = await restore(this.#start(true), entry, edited)
    if (outcome === 'late') return false
    this.#isBusy = false
    this.hideUnused()
    if (outcome === 'stale') this.refresh()
    return outcome === 'shown' || outcome === 'stale'
  }

  hideUnused(edited?: Control): void {
    const { form, getSettings } = this.#live
    if (!('conditions' in getSettings())) return
    clearTimeout(this.#timer)
    if (!edited || edited.matches('select,[type=checkbox],[type=radio]')) hideUnused(form, getSettings())
    else this.#timer = setTimeout(() => hideUnused(form, getSettings()), TYPING_MS)
  }
}
