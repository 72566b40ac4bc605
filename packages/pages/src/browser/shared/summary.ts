// The list of errors that `form.summary()` writes. The script never adds to it.
import type { Control } from './controls.ts'

/** A fragment in the URL would outlast the next post, and take the focus from that page's `autofocus`. */
export function followSummaryLink(event: Event): void {
  const link = (event.target as Partial<Element>).closest?.('.error-summary a[href^="#"]')
  const control = link && document.getElementById(link.getAttribute('href')?.slice(1) as string)
  if (!control) return
  event.preventDefault()
  control.focus({ preventScroll: true })
  // At the top of the window, its label would be out of sight.
  control.scrollIntoView({ block: 'center' })
}

export function removeFromSummary(control: Control | undefined): void {
  const link = control?.id && document.querySelector(`.error-summary a[href="#${CSS.escape(control.id)}"]`)
  const entry = link ? link.closest('li') : null
  const isLast = entry?.parentElement?.children.length === 1
  ;(isLast ? entry.closest('.error-summary') : entry)?.remove()
}

/** It is found by name, because it may stand outside its form. */
export function findSummary(formName: string): HTMLElement | null {
  return document.querySelector(`.error-summary[data-form="${CSS.escape(formName)}"]`)
}

export function removeSummary(formName: string): void {
  findSummary(formName)?.remove()
}
