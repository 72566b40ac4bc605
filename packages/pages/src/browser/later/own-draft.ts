// A page comes with the browser's newest draft, which may be another tab's. This tab's text must not go on top of that.
import { getRootName } from '../shared/controls.ts'
import type { Entry } from '../shared/storage.ts'
import { findToken } from '../shared/token.ts'
import { morphForm } from './morph.ts'
import { fetchForm, type Host, type Outcome } from './refresh.ts'

/** The name of a draft starts with the id of the token that was posted. */
export function readToken(text = ''): { id: string | undefined; draft: string | undefined } {
  const [, id, , , , draft] = text.split('.')
  return { id, draft }
}

/** `sent`: the draft that the tab's post has left. `base`: the one that the tab's text was typed over. */
export function classifyDraft({ form, settings }: Host, entry: Entry): 'sent' | 'base' | 'foreign' | undefined {
  const shown = readToken(findToken(form)?.value).draft
  if (!settings.posted || !shown) return undefined
  const { id, draft } = readToken(entry.token)
  if (id && shown.startsWith(id)) return 'sent'
  return shown === draft ? 'base' : 'foreign'
}

/** Shows the form as it would have come if the browser had only this tab's draft, or none. */
export async function showOwnDraft(host: Host, entry: Entry, edited: Set<string>): Promise<Outcome> {
  const next = await fetchForm(host.settings, { 'Pagewright-Draft': entry.token ?? 'none' })
  if (!(await host.mayShow())) return 'late'
  if (typeof next === 'string') return next
  morphForm(host.form, next, { keeps: ([first]) => edited.has(getRootName(first.name)) || host.isPassword(first) })
  return 'shown'
}
