// Puts the text that the tab has kept back into its form.
import { getRootName } from '../shared/controls.ts'
import type { Entry } from '../shared/storage.ts'
import { findToken } from '../shared/token.ts'
import { showRestored } from './notice.ts'
import { classifyDraft, readToken } from './own-draft.ts'
import { type Host, type Outcome, readForm, refresh } from './refresh.ts'
import { canShow, copyAsLoaded, isSame, listFields, readTexts, writeTexts } from './values.ts'

const isInRow = (name: string) => getRootName(name) !== name.replace(/\[\]$/, '')
const findKept = ({ values }: Entry, name: string) => values.filter(([each]) => each === name).map(([, text]) => text)

/** `edited` has the fields that the visitor has typed in since the page came. */
export async function restore(host: Host, entry: Entry, edited: Set<string>): Promise<Outcome> {
  const { form, settings } = host
  if (entry.changed.every((name) => entry.replaced?.includes(name))) return 'shown'
  const original = copyAsLoaded(form)
  const shown = readForm(host)
  const isChanged = (name: string) => entry.changed.includes(getRootName(name))
  // Outside a changed list, a value that was not kept stays as the page has it.
  const isRestorable = (name: string) =>
    !edited.has(getRootName(name)) && ((isInRow(name) && isChanged(name)) || !findKept(entry, name).includes(null))
  const fields = listFields(form).filter(([name]) => !name.startsWith('_'))
  const changed = fields.filter(([name]) => isChanged(name) && isRestorable(name))
  // Someone has saved the record since. The merge needs all that the visitor saw, with the fingerprints of that.
  // Or the numbers were typed for another language, and the server has to rewrite them all.
  // Or the text was typed over a draft that has gone.
  const draft = classifyDraft(host, entry)
  const hasOtherBase =
    !isSame(findKept(entry, '_seen'), shown.getAll('_seen')) ||
    entry.locale !== settings.locale ||
    (!draft && Boolean(readToken(entry.token).draft))
  // The draft of the post that sent this text also has the files that went with it.
  const isInDraft = entry.isSent && draft === 'sent'

  const body = new URLSearchParams(shown)
  const names = [...entry.values, ...fields].map(([name]) => name).concat([...shown.keys()].filter(isInRow), '_kept')
  for (const name of new Set(names)) {
    if (!isRestorable(name) || !(hasOtherBase || isChanged(name) || name.startsWith('_'))) continue
    if (name === '_kept' && isInDraft && shown.has(name)) continue
    body.delete(name)
    for (const text of findKept(entry, name)) body.append(name, text ?? findUnkept(entry, name, shown))
  }
  const differs = (name: string) => name !== '_controls' && !isSame(body.getAll(name), shown.getAll(name))
  const isShown = !hasOtherBase && ![...body.keys(), ...shown.keys()].some(differs)
  if (isShown && settings.posted) return 'shown'

  const needsServer =
    hasOtherBase ||
    entry.isRefreshed ||
    differs('_kept') ||
    entry.values.some(([name]) => isChanged(name) && isInRow(name)) ||
    changed.some(
      ([name, each]) => each[0].hasAttribute('data-refresh') || !canShow(each, findKept(entry, name) as string[]),
    )

  let outcome: Outcome = 'shown'
  if (needsServer) {
    if (findKept(entry, '_controls').length === 0) body.set('_controls', btoa(JSON.stringify({ locale: entry.locale })))
    outcome = await refresh(host, undefined, body, { keepsSummary: settings.posted === 'post' })
    if (outcome !== 'shown' && outcome !== 'stale') return outcome
  } else {
    for (const [name, controls] of changed) {
      const texts = findKept(entry, name) as string[]
      if (isSame(readTexts(controls), texts)) continue
      writeTexts(controls, texts)
      // For the app's own scripts, such as one that counts characters. It is no edit by the visitor.
      controls[0].dispatchEvent(new Event('input', { bubbles: true }))
      edited.delete(getRootName(name))
    }
  }

  // A post may have arrived, though its answer was lost. With its token, the next is a repeat, or counts its changes from it.
  const token = findToken(form)
  if (token && entry.token && !entry.isClaimed && !settings.posted) token.value = entry.token
  showRestored(host, entry, original)
  return outcome
}

/** A row's value that was not kept is taken from the same row of the page, so that a save does not erase what is stored. */
function findUnkept(entry: Entry, name: string, shown: URLSearchParams): string {
  const [, list = '', index = '', rest = ''] = /^(.*)(\[\d+\])(.*)$/.exec(name) ?? []
  const [id] = findKept(entry, `${list}${index}[id]`)
  // Without ids, nothing tells where a row was before a button moved it.
  if (id === undefined) return (!entry.isRefreshed && shown.get(name)) || ''
  const isIdOfList = (each: string) => each.startsWith(list) && /^\[\d+\]\[id\]$/.test(each.slice(list.length))
  const [idName] = [...shown].find(([each, text]) => id && text === id && isIdOfList(each)) ?? []
  return (idName && shown.get(idName.replace(/\[id\]$/, () => rest))) || ''
}
