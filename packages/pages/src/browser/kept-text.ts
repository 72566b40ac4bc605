import { type Control, getKey, getRootName, groupControls } from './shared/controls.ts'
import { isPrivate } from './shared/secrets.ts'
import type { Settings } from './shared/settings.ts'
import { type Entry, readEntry, writeEntry } from './shared/storage.ts'
import { findToken } from './shared/token.ts'

export type KeptText = ReturnType<typeof keepText>

/** Keeps what is typed into one form in the tab's storage. */
export function keepText(form: HTMLFormElement, getSettings: () => Settings) {
  /** The id of the entry that the form shows. */
  let shown: string | undefined
  /** While text is on its way back into the form, the fields that the visitor has edited meanwhile. */
  let editedMeanwhile: Set<string> | undefined
  /** The values of the latest post, and of the one before it. Either may have been saved without an answer. */
  let latest: Entry['values'] | undefined
  let earlier: Entry['values'] | undefined

  function read(): Entry | undefined {
    const entry = readEntry(getSettings().place)
    return !editedMeanwhile && entry?.login === getSettings().login ? entry : undefined
  }

  const write = (entry?: Entry) => writeEntry(getSettings().place, entry)

  function save(edited: string[], isRefreshed?: boolean): void {
    if (editedMeanwhile) {
      for (const name of edited) editedMeanwhile.add(name)
      return
    }
    const settings = getSettings()
    const { login, user, locale } = settings
    const last = read()
    const changed = new Set([...(last?.changed ?? []), ...edited])
    const fields = groupControls(form)
    const values: Entry['values'] = []
    let hasFiles = false
    for (const [name, value] of new FormData(form)) {
      const [control, other] = fields.get(getKey({ name })) ?? []
      if ((value as File).name) hasFiles = true
      // Of the hidden fields, only those that say what the form was showing are kept.
      if (control || /^_(seen|controls)$|\[\d/.test(name))
        values.push([name, control && isPrivate(control, settings) ? null : String(value)])
      const isAsLoaded =
        control && !other && !control.matches(':checked') && value === (control as HTMLInputElement).defaultValue
      if (isAsLoaded && !settings.posted) changed.delete(name)
    }
    shown = Math.random().toString(36).slice(2)
    const entry = {
      id: shown,
      time: Date.now(),
      login,
      user,
      locale,
      base: (last ?? settings).base,
      changed: [...changed],
      values,
      hasFiles,
      latest,
      token: findToken(form)?.value,
      isRefreshed: isRefreshed || last?.isRefreshed,
    }
    write(changed.size ? entry : undefined)
  }

  return {
    save,

    /** Has `restore` put the tab's text into the form, unless the form shows that already. */
    async sync(isNew: boolean, restore: (entry: Entry, edited: Set<string>) => Promise<unknown>): Promise<void> {
      editedMeanwhile = undefined
      const entry = read()
      if (!entry || (!isNew && entry.id === shown)) return
      if (isNew && entry.isSent && getSettings().posted === 'post') {
        // The answer to the post may stand for files that the server has kept.
        if (form.querySelector('[name=_kept]')) save([])
        return
      }
      latest = entry.latest
      const edited = new Set<string>()
      editedMeanwhile = edited
      // If that fails, the entry is left as it is, for the next time that the page is loaded.
      if (!(await restore(entry, edited)) || editedMeanwhile !== edited) return
      editedMeanwhile = undefined
      shown = entry.id
      if (edited.size) save([...edited])
    },

    noteEdit: (control: Control) => save(isPrivate(control, getSettings()) ? [] : [getRootName(control.name)]),

    noteSent(awaitsLogin: boolean): void {
      const entry = read()
      const token = findToken(form)?.value
      earlier = latest
      // Only a merge needs it, and drafts knows it already.
      latest = !token && form.querySelector('[name=_seen]') ? entry?.values : undefined
      if (entry) write({ ...entry, latest, token, isSent: true, awaitsLogin })
      // The kept text has not been shown, so it stays. But this post has newer text for some of its fields.
      const unshown = readEntry(getSettings().place)
      if (unshown && editedMeanwhile) write({ ...unshown, replaced: [...editedMeanwhile] })
    },

    /** With the action and a changed field, the server can tell whether a button for another action has used the text. */
    label(data: FormData): void {
      const entry = read()
      if (entry || earlier)
        data.set('_live', JSON.stringify([entry?.id, getSettings().action, entry?.changed[0], earlier]))
    },

    drop(): void {
      editedMeanwhile = undefined
      write()
    },
  }
}
