import { groupControls } from '../shared/controls.ts'
import { createMessageId, showMessage } from '../shared/messages.ts'
import type { Settings } from '../shared/settings.ts'
import { findSummary, removeSummary } from '../shared/summary.ts'
import type { Rename } from './rows.ts'
import { isSame, readTexts } from './values.ts'

/** The server draws a refreshed form without messages. Returns a function that shows each at its field again. */
export function noteErrors(form: HTMLFormElement, settings: Settings): (rename: Rename) => void {
  const toId = (key: string) => createMessageId(settings.form, key)
  const errors = [...groupControls(form)].flatMap(([key, controls]) => {
    const message = controls[0].ariaInvalid && document.getElementById(toId(key))?.textContent?.trim()
    return message ? { key, message, texts: readTexts(controls) } : []
  })
  return (rename) => {
    const fields = groupControls(form)
    for (const { key, message, texts } of errors) {
      const now = rename(key) ?? ''
      const controls = fields.get(now)
      // The refresh may have withdrawn the choice that was wrong, or have a message of its own.
      if (controls && !controls[0].ariaInvalid && isSame(readTexts(controls), texts))
        showMessage(form, controls, toId(now), message)
    }
  }
}

/** Returns a function that puts the summary back after a refresh has removed it. */
export function noteSummary(form: HTMLFormElement, settings: Settings): () => void {
  const summary = findSummary(settings.form)
  if (!summary) return () => {}
  const { parentElement, nextSibling } = summary
  const isInside = form.contains(summary)
  const hasFocus = summary === document.activeElement
  return () => {
    if (isInside) form.prepend(summary)
    else parentElement?.insertBefore(summary, nextSibling)
    if (hasFocus) summary.focus({ preventScroll: true })
  }
}

export function removeErrors(form: HTMLFormElement, { form: name }: Settings): void {
  removeSummary(name)
  for (const [key, controls] of groupControls(form)) showMessage(form, controls, createMessageId(name, key), undefined)
  // These are the messages of the form, of rows and of groups.
  document.getElementById(createMessageId(name, ''))?.remove()
  for (const message of form.querySelectorAll('.error[id$=-error]')) message.remove()
}
