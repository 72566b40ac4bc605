// The typed text of this tab's forms, in `sessionStorage`. A browser may forbid that, or have no room.
import type { Settings } from './settings.ts'

export interface Entry {
  /** New with each edit. A post sends it, and the server names it in a cookie once the action has succeeded. */
  id: string
  time: number
  login: string | undefined
  user: string | undefined
  locale: string | undefined
  /** The `base` of the form when the visitor began. */
  base: string | undefined
  hasFiles: boolean
  /** The fields that the visitor has changed. A list of rows counts as one field. */
  changed: string[]
  /** All that the form held. A value that must not be kept is `null`. */
  values: [string, string | null][]
  /** For a record without drafts, the values of the latest post. */
  latest: Entry['values'] | undefined
  /** Whether the form has been drawn again since it was loaded, and so may have other controls. */
  isRefreshed?: boolean | undefined
  /** Whether the server has been sent these values. */
  isSent?: boolean
  /** The fields for which a post had newer text, before these values could be put back. */
  replaced?: string[]
  /** The form's token of drafts, which names the drafts that are this tab's. */
  token: string | undefined
  /** Whether the text is from before this login, so that its token must not be sent again. */
  isClaimed?: boolean
  /** Whether their post seemed to meet an ended session. The text then waits for the same user to log in again. */
  awaitsLogin?: boolean
}

const PREFIX = 'pagewright-live:1:'
/** The names of the fields that were typed in. They outlast the text, because the browser's own memory of it does. */
export const TYPED = 'pagewright-typed:'
/** No longer than the cookie lasts, or text that has been sent would come back. */
const MAX_AGE_MS = 86_400_000

export function readEntry(place: string): Entry | undefined {
  try {
    const entry: Entry = JSON.parse(sessionStorage[PREFIX + place])
    if (!document.cookie.includes(entry.id) && Date.now() - entry.time < MAX_AGE_MS) return entry
    writeEntry(place)
  } catch {}
  return undefined
}

/** Without `entry`, it is removed. */
export function writeEntry(place: string, entry?: Entry): void {
  try {
    // If there is no room for the new text, older text must not come back in its place.
    sessionStorage.removeItem(PREFIX + place)
    if (!entry) return
    sessionStorage[PREFIX + place] = JSON.stringify(entry)
    sessionStorage[TYPED + place] = JSON.stringify(entry.changed)
  } catch {}
}

/** Erases the text of other logins, and gives this login what was typed before it. */
export function claimEntries({ login, user, since, lapsed }: Settings): void {
  try {
    for (const key of Object.keys(sessionStorage)) {
      const place = key.slice(PREFIX.length)
      const entry = key.startsWith(PREFIX) && readEntry(place)
      if (!entry || entry.login === login) continue
      // A logout drops text, but not text that was typed after the next login, into a page from before it.
      // Both casts save bytes: a missing setting makes its comparison false.
      const waits = entry.awaitsLogin || entry.login?.startsWith(lapsed as string) || entry.time > +(since as string)
      if (waits && !login) continue
      const isOwn = !entry.login || (waits && entry.user === user)
      writeEntry(place, isOwn ? { ...entry, login, user, awaitsLogin: false, isClaimed: true } : undefined)
    }
  } catch {}
}
