// The note above text that has been put back. Without it, the text could be taken for what is saved.
import type { Entry } from '../shared/storage.ts'
import { morphForm } from './morph.ts'
import type { Host } from './refresh.ts'
import { listFields } from './values.ts'

const NOTICE = '.notice[data-restored]'

/** `original` is the form as it was loaded. */
export function showRestored({ form, settings }: Host, entry: Entry, original: HTMLFormElement): void {
  const hasFile = listFields(form).some(([, [first]]) => (first as HTMLInputElement).files?.length)
  const isInDraft = entry.isSent && settings.posted
  const warnings = [
    entry.base !== settings.base && settings.outdated,
    entry.hasFiles && !hasFile && !isInDraft && settings.files,
  ].filter(Boolean)

  // The server's note about a draft says the same, and its button discards both. A refresh has removed it.
  const draftNote = original.querySelector('[name=_discard]')?.parentElement
  if (draftNote) {
    if (!form.querySelector('[name=_discard]')) form.prepend(draftNote)
    if (warnings.length > 0) showNotice(form, warnings.join(' '))
    return
  }
  const button = Object.assign(document.createElement('button'), { type: 'button', textContent: settings.discard })
  button.addEventListener('click', () => {
    morphForm(form, original, { keeps: () => false })
    HTMLFormElement.prototype.reset.call(form)
    form.querySelector(NOTICE)?.remove()
    listFields(form)[0]?.[1][0].focus()
  })
  showNotice(form, [settings.restored, ...warnings, ''].join(' '), button)
}

export function showNotice(form: HTMLFormElement, ...content: (string | Node)[]): void {
  const notice = Object.assign(document.createElement('div'), { className: 'notice', role: 'status' })
  notice.toggleAttribute('data-restored', true)
  notice.append(...content)
  form.querySelector(NOTICE)?.remove()
  form.prepend(notice)
}
