import { type Control, getKey, getRootName, groupControls } from './shared/controls.ts'
import { isPrivate } from './shared/secrets.ts'
import type { Settings } from './shared/settings.ts'
import { type Entry, readEntry, writeEntry } from './shared/storage.ts'

/** Keeps what is typed into one form in the tab's storage. */
export class KeptText {
  readonly #form: HTMLFormElement
  readonly #getSettings: () => Settings
  /** The id of the entry that the form shows. */
  #shown: string | undefined
  /** While text is on its way back into the form, the fields that the visitor has edited meanwhile. */
  #edited: Set<string> | undefined

  constructor(form: HTMLFormElement, getSettings: () => Settings) {
    this.#form = form
    this.#getSettings = getSettings
  }

  #read(): Entry | undefined {
    const { place, login } = this.#getSettings()
    const entry = readEntry(place)
    return entry?.login === login ? entry : undefined
  }

  /** Has `restore` put the tab's text into the form, unless the form shows that already. */
  async sync(isNew: boolean, restore: (entry: Entry, edited: Set<string>) => Promise<unknown>): Promise<void> {
    const entry = this.#read()
    this.#edited = undefined
    if (!entry || (isNew ? entry.isSent && 'posted' in this.#getSettings() : entry.id === this.#shown)) return
    const edited = new Set<string>()
    this.#edited = edited
    // If that fails, the entry is left as it is, for the next time that the page is loaded.
    if (!(await restore(entry, edited)) || this.#edited !== edited) return
    this.#edited = undefined
    this.save([...edited])
  }

  noteEdit(control: Control): void {
    this.save(isPrivate(control, this.#getSettings()) ? [] : [getRootName(control.name)])
  }

  save(edited: string[], isRefreshed?: boolean): void {
    if (this.#edited) {
      for (const name of edited) this.#edited.add(name)
      return
    }
    const settings = this.#getSettings()
    const { place, login, user, locale } = settings
    const last = this.#read()
    const changed = new Set([...(last?.changed ?? []), ...edited])
    const fields = groupControls(this.#form)
    const values: Entry['values'] = []
    for (const [name, value] of new FormData(this.#form)) {
      const [control, other] = fields.get(getKey({ name })) ?? []
      // Of the hidden fields, only those that say what the form was showing are kept: not its tokens.
      if (control || /^_(seen|controls)$|\[\d/.test(name))
        values.push([name, control && isPrivate(control, settings) ? null : String(value)])
      const isAsLoaded =
        control && !other && !control.matches(':checked') && value === (control as HTMLInputElement).defaultValue
      if (isAsLoaded && !('posted' in settings)) changed.delete(name)
    }
    this.#shown = Math.random().toString(36).slice(2)
    const entry = { id: this.#shown, time: Date.now(), login, user, locale, changed: [...changed], values }
    writeEntry(place, changed.size > 0 ? { ...entry, isRefreshed: isRefreshed || last?.isRefreshed } : undefined)
  }

  noteSent(awaitsLogin: boolean): void {
    const entry = this.#read()
    if (entry && !this.#edited) writeEntry(this.#getSettings().place, { ...entry, isSent: true, awaitsLogin })
  }

  /** With the action and a changed field, the server can tell whether a button for another action has used the text. */
  label(data: FormData): void {
    const entry = this.#read()
    if (entry && !this.#edited)
      data.set('_live', JSON.stringify([entry.id, this.#getSettings().action, entry.changed[0]]))
  }

  drop(): void {
    this.#edited = undefined
    writeEntry(this.#getSettings().place)
  }
}
