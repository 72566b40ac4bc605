// After Back or Forward, a browser fills a form from its own memory, which knows nothing of searches, saves or logouts.
import { isTurnedAway, postCheck } from '../shared/check.ts'
import { getRootName, isControl } from '../shared/controls.ts'
import type { Settings } from '../shared/settings.ts'
import { readEntry, TYPED } from '../shared/storage.ts'
import { matchSearch } from './search.ts'
import { copyAsLoaded, listFields, readTexts, writeTexts } from './values.ts'

export function comeBack(form: HTMLFormElement, settings: Settings, isFromCache: boolean): void {
  const typed = listTyped(settings)
  if (!settings.action) matchSearch(form, settings)
  else if (typed.length === 0) return
  else if (isFromCache) confirmLogin(form, settings)
  else if (!readEntry(settings.place)) forget(form, typed)
}

function listTyped({ place }: Settings): string[] {
  try {
    return JSON.parse(sessionStorage[TYPED + place])
  } catch {
    return []
  }
}

/** The tab has dropped the text of these fields, so it has been saved, or is another user's. */
function forget(form: HTMLFormElement, typed: string[]): void {
  const loaded = [...copyAsLoaded(form).querySelectorAll('*')].filter(isControl)
  for (const [name, controls] of listFields(form)) {
    const own = loaded.filter((each) => each.name === name)
    if (own.length > 0 && typed.includes(getRootName(name))) writeTexts(controls, readTexts(own))
  }
}

/** Only the server knows whether the user has logged out since. The form is out of sight until it has answered. */
async function confirmLogin(form: HTMLFormElement, settings: Settings): Promise<void> {
  if (!settings.login) return
  form.style.opacity = '0'
  const response = await postCheck(settings, new FormData(form), 'login')
  const answer = response?.status === 200 && (await response.json().catch(() => {}))
  const hasEnded = answer ? answer.login !== settings.login : isTurnedAway(response)
  if (!hasEnded) return void form.style.removeProperty('opacity')
  form.remove()
  // A reload could send a post again.
  location.replace(location.pathname.replace(/^\/+/, '/') + location.search)
}
