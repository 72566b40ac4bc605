// Has the server draw a form again, unchecked, and shows that in place.
import { isTurnedAway } from '../shared/check.ts'
import { type Control, getKey, groupControls } from '../shared/controls.ts'
import { findForm, listTemplates, readSettings, type Settings } from '../shared/settings.ts'
import { readEntry, writeEntry } from '../shared/storage.ts'
import { removeSummary } from '../shared/summary.ts'
import { findToken } from '../shared/token.ts'
import { noteErrors, noteSummary } from './errors.ts'
import { findOwnTemplate, morphForm } from './morph.ts'
import { followRows, type Rename, readRowButton } from './rows.ts'
import { isSame, listFields, readTexts } from './values.ts'

/** What the first script lends to this one for a form. */
export interface Host {
  readonly form: HTMLFormElement
  readonly settings: Settings
  readonly isPassword: (control: Control) => boolean
  /** Called when the answer is there. It is shown only if this gives `true`. */
  readonly mayShow: () => Promise<boolean>
  /** Called when a refresh has been shown. */
  readonly noteMoved: (rename: Rename) => void
}

/**
 * `stale`: it was shown, but a control with `data-refresh` has changed since. `late`: something newer has happened.
 * `refused`: the answer is not this form, as after a redirect to a login. `failed`: any other error, or no answer.
 */
export type Outcome = 'shown' | 'stale' | 'late' | 'refused' | 'failed'

const TIMEOUT_MS = 20_000

/** Files and passwords are sent blank, and not left out, so that a row that has nothing else is still there. */
export function readForm({ form, isPassword }: Host, button?: HTMLButtonElement): URLSearchParams {
  const fields = groupControls(form)
  const body = new URLSearchParams()
  for (const [name, value] of new FormData(form, button)) {
    const isWithheld = typeof value !== 'string' || fields.get(getKey({ name }))?.some(isPassword)
    body.append(name, isWithheld ? '' : value)
  }
  return body
}

/** Without `body`, it asks for the page. */
export async function fetchForm(
  settings: Settings,
  headers: Record<string, string>,
  body?: URLSearchParams,
): Promise<HTMLFormElement | 'refused' | 'failed'> {
  try {
    const response = await fetch(settings.pagewrightLive, {
      ...(body ? { method: 'POST', body } : { cache: 'no-store' }),
      headers: { ...headers, Accept: 'text/html' },
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
    // With 422 the form comes with a message, such as that a kept file is gone.
    if (response.status !== 200 && response.status !== 422) return isTurnedAway(response) ? 'refused' : 'failed'
    const page = new DOMParser().parseFromString(await response.text(), 'text/html')
    const template = listTemplates(page).find((each) => readSettings(each).form === settings.form)
    // After a login in another tab, the text must not become another user's.
    const isOwn = template && (!settings.user || readSettings(template).user === settings.user)
    const form = isOwn && findForm(template)
    return form instanceof HTMLFormElement ? form : 'refused'
  } catch {
    return 'failed'
  }
}

/** The user has logged in again in another tab. What this form shows goes on under the new login. */
function followLogin({ place, login: before }: Settings, { login, user }: Settings): void {
  const entry = readEntry(place)
  if (entry && entry.login === before && login !== before) writeEntry(place, { ...entry, login, user })
}

export async function refresh(
  host: Host,
  button?: HTMLButtonElement,
  body = readForm(host, button),
  { keepsSummary = false } = {},
): Promise<Outcome> {
  const { form, settings } = host
  if (!button) body.set('_refresh', settings.action)
  const row = readRowButton(button)
  const focused = document.activeElement
  const sent = new Map(listFields(form).map(([name, controls]) => [name, readTexts(controls)]))
  const next = await fetchForm(settings, { 'Pagewright-Refresh': '1' }, body)
  if (!(await host.mayShow())) return 'late'
  if (typeof next === 'string') return next

  const isEdited = (controls: [Control, ...Control[]]) => !isSame(sent.get(controls[0].name), readTexts(controls))
  const isStale = listFields(form).some(([, each]) => each[0].hasAttribute('data-refresh') && isEdited(each))
  // The server marks the first control of a new row, or the button that adds one after a row was removed.
  const marked = [...next.querySelectorAll('[autofocus]')].findIndex(
    (each) =>
      row && (readRowButton(each as HTMLButtonElement)?.list ?? each.getAttribute('name'))?.startsWith(row.list),
  )
  const hasStayed = document.activeElement === focused
  const [token, nextToken] = [findToken(form), findToken(next)]
  // A post of this form may still be on its way, and only the token ties the next one to it.
  if (token && nextToken) nextToken.value = token.value
  const findMoves = followRows(form, row?.removes)
  const showErrors = noteErrors(form, settings)
  const showSummary = keepsSummary ? noteSummary(form, settings) : undefined
  followLogin(settings, readSettings(findOwnTemplate(next) as HTMLElement))
  removeSummary(settings.form)
  morphForm(form, next, {
    removedRow: row?.removes,
    keeps: (controls) => isEdited(controls) || controls.some((each) => host.isPassword(each) || each.validity.badInput),
  })
  const rename = findMoves()
  showErrors(rename)
  showSummary?.()
  host.noteMoved(rename)
  if (hasStayed) form.querySelectorAll<HTMLElement>('[autofocus]')[marked]?.focus()
  return isStale ? 'stale' : 'shown'
}
