// `form.summary()`: the errors of a form, each linked to its control.
import { escapeHtml, formatFieldName, getLanguage } from '@pagewright/core'
import type { FormIssue } from '../read/issues.ts'
import { formatAttributes } from './attributes.ts'
import { createControlId } from './control.ts'
import { toLabel } from './labelled-field.ts'
import { LateMarkup, toHtml } from './late-markup.ts'
import { listGroups } from './messages.ts'
import type { FormPage, Target } from './page.ts'

/**
 * A summary comes before the controls whose labels and ids it needs, so views writes it last. Another engine writes it
 * at once, with the labels and ids that `field()` has by default.
 */
export function writeSummary(page: FormPage, issues: readonly FormIssue[], title: unknown, locale = 'en'): LateMarkup {
  page.hasSummary = true
  page.messages?.askAll()
  const guessTarget = ({ path }: FormIssue) =>
    path.length === 0 ? undefined : { id: createControlId(page.id, { path }), path: path.map(String) }
  const write = (findTarget: (issue: FormIssue) => Target | undefined) => {
    const items = listEntries(page, issues, findTarget, locale).map((html) => page.writer.count(`<li>${html}</li>`))
    return `<div class="error-summary" role="alert" tabindex="-1" autofocus data-form="${escapeHtml(page.id)}"><h2>${toHtml(title)}</h2><ul>${items.join('')}</ul></div>`
  }
  return new LateMarkup(
    () => write((issue) => page.targets.get(formatFieldName(issue.path)) ?? guessTarget(issue)),
    (printer) => printer.printLast(() => write(createTargetFinder(page))),
  )
}

/** An issue links to its own control, else to the first control inside its group, else to the nearest one around it. */
function createTargetFinder({ targets }: FormPage): (issue: FormIssue) => Target | undefined {
  const firstInside = new Map<string, Target>()
  for (const target of targets.values()) {
    for (const key of listGroups(target)) if (!firstInside.has(key)) firstInside.set(key, target)
  }
  return (issue) => {
    const key = formatFieldName(issue.path)
    const own = targets.get(key) ?? firstInside.get(key)
    return own ?? targets.get(listGroups(issue).findLast((group) => targets.has(group)) ?? '')
  }
}

/** One entry for each field, in the order of the page. Those without a control come first. */
function listEntries(
  page: FormPage,
  issues: readonly FormIssue[],
  findTarget: (issue: FormIssue) => Target | undefined,
  locale: string,
) {
  const positions = new Map([...page.targets.values()].map((target, index) => [target, index]))
  const entries = new Map<string, { html: string; position: number }>()
  for (const issue of issues) {
    const target = findTarget(issue)
    const key = issue.path.length === 0 ? ` ${issue.message}` : formatFieldName(issue.path)
    if (!entries.has(key))
      entries.set(key, { html: writeEntry(issue, target, locale), position: (target && positions.get(target)) ?? -1 })
  }
  return [...entries.values()].sort((a, b) => a.position - b.position).map(({ html }) => html)
}

function writeEntry({ path, message }: FormIssue, target: Target | undefined, locale: string): string {
  if (path.length === 0) return `<span class="error" role="alert">${escapeHtml(message)}</span>`
  const steps = path.map(String)
  // An issue about a whole list links to a control inside it, whose label would not fit.
  const isOwn = target !== undefined && target.path.length <= path.length
  const label = (isOwn && target.label?.replace(/<[^>]*>/g, '')) || escapeHtml(toLabel({ path: steps }))
  const rows = (isOwn ? target.path : steps).filter((step) => /^\d+$/.test(step)).map((step) => Number(step) + 1)
  // Such an entry has only the list's name in the code as its label, which would be a foreign word in a page that is not
  // in English. There the label is left out, and the link shows the place.
  const isForeign = target !== undefined && !isOwn && getLanguage(locale) !== 'en'
  const prefix = isForeign ? '' : `${label}${rows.length > 0 ? ` (${rows.join('.')})` : ''}: `
  const text = prefix + escapeHtml(message)
  return target ? `<a ${formatAttributes({ href: `#${target.id}` })}>${text}</a>` : text
}
