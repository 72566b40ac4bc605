// Puts the text that the tab has kept back into its form.
import { getRootName } from '../shared/controls.ts'
import type { Entry } from '../shared/storage.ts'
import { morphForm } from './morph.ts'
import { type Host, type Outcome, readForm, refresh } from './refresh.ts'
import { canShow, isSame, listFields, readTexts, writeTexts } from './values.ts'

const isInRow = (name: string) => getRootName(name) !== name.replace(/\[\]$/, '')

/** `edited` has the fields that the visitor has typed in since the page came. */
export async function restore(host: Host, entry: Entry, edited: Set<string>): Promise<Outcome> {
  const { form, settings } = host
  const original = form.cloneNode(true) as HTMLFormElement
  HTMLFormElement.prototype.reset.call(original)

  const body = readForm(host)
  const findKept = (name: string) => entry.values.filter(([each]) => each === name).map(([, value]) => value)
  const isChanged = (name: string) => entry.changed.includes(getRootName(name))
  // Outside a changed list, a value that was not kept stays as the page has it.
  const isRestorable = (name: string) =>
    !edited.has(getRootName(name)) && ((isInRow(name) && isChanged(name)) || !findKept(name).includes(null))
  const fields = listFields(form).filter(([name]) => !name.startsWith('_'))
  const changed = fields.filter(([name]) => isChanged(name) && isRestorable(name))
  // Someone has saved the record since. The merge needs all that the visitor saw, with the fingerprints of that.
  // Or the numbers were typed for another language, and the server has to rewrite them all.
  const hasOtherBase = !isSame(findKept('_seen'), body.getAll('_seen')) || entry.locale !== settings.locale
  const needsServer =
    hasOtherBase ||
    entry.isRefreshed ||
    entry.values.some(([name]) => isChanged(name) && isInRow(name)) ||
    changed.some(([name, each]) => each[0].hasAttribute('data-refresh') || !canShow(each, findKept(name) as string[]))

  let outcome: Outcome = 'shown'
  if (needsServer) {
    const names = [...entry.values, ...fields].map(([name]) => name).concat([...body.keys()].filter(isInRow))
    for (const name of new Set(names)) {
      if (!isRestorable(name) || !(hasOtherBase || isChanged(name) || name.startsWith('_'))) continue
      body.delete(name)
      for (const value of findKept(name)) body.append(name, value ?? '')
    }
    if (findKept('_controls').length === 0) body.set('_controls', btoa(JSON.stringify({ locale: entry.locale })))
    outcome = await refresh(host, undefined, body)
    if (outcome !== 'shown' && outcome !== 'stale') {
      if (outcome !== 'late') showNotice(form, settings.unrestored)
      return outcome
    }
  } else {
    for (const [name, controls] of changed) {
      const texts = findKept(name) as string[]
      if (isSame(readTexts(controls), texts)) continue
      writeTexts(controls, texts)
      // For the app's own scripts, such as one that counts characters.
      controls[0].dispatchEvent(new Event('input', { bubbles: true }))
    }
  }

  // The server's note about a draft says the same, and its button discards both.
  if (form.querySelector('[name=_discard]')) return outcome
  // Without a word, the text could be taken for what is saved.
  const button = Object.assign(document.createElement('button'), { type: 'button', textContent: settings.discard })
  button.addEventListener('click', () => {
    morphForm(form, original, { keeps: () => false })
    HTMLFormElement.prototype.reset.call(form)
    form.querySelector(NOTICE)?.remove()
    listFields(form)[0]?.[1][0].focus()
  })
  showNotice(form, settings.restored, ' ', button)
  return outcome
}

const NOTICE = '.notice[data-restored]'

function showNotice(form: HTMLFormElement, ...content: (string | Node)[]): void {
  const notice = Object.assign(document.createElement('div'), { className: 'notice', role: 'status' })
  notice.toggleAttribute('data-restored', true)
  notice.append(...content)
  form.querySelector(NOTICE)?.remove()
  form.prepend(notice)
}
