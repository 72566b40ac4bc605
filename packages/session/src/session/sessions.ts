import {
  deleteAllExpired,
  getExpiry,
  INSPECT,
  type Inspectable,
  isLive,
  isThenable,
  type SessionInspection,
  type SessionRecord,
  type SessionStore,
} from '@pagewright/core'
import { ArgumentError, UnsupportedError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { formatId, isId, normalizeUserId, parseId, type UserId } from '../record/id.ts'
import { findEnd } from '../record/policy.ts'
import type { Settings } from '../settings/settings.ts'
import { SessionController } from './controller.ts'
import type { Session } from './session.ts'

/** One of a user's sessions. */
export interface SessionInfo {
  /** The value of `request.session.id` in that session. */
  readonly id: string
  readonly createdAt: Date
  /** When the session expires if there are no more requests. */
  readonly expiresAt: Date
  readonly data: ReturnType<Session['all']>
}

/** `app.sessions` */
export interface Sessions {
  /** The sessions in which `login(userId)` was called, oldest first. */
  listUser(userId: UserId): Promise<SessionInfo[]>
  /** Ends all sessions of a user, except the one whose id is `except`. Resolves to the number ended. */
  revokeUser(userId: UserId, options?: { except?: string }): Promise<number>
  /** Ends one session, even if `regenerate()` has changed its id since. Resolves to whether it existed. */
  revoke(id: string): Promise<boolean>
  /** Removes expired sessions from the store now. Resolves to the number removed. */
  cleanup(): Promise<number>
}

/** More parallel deletes would queue for the app's database connections and could time out. */
const DELETES_AT_ONCE = 50

/** `revokeOld` ends the sessions of a user that are still with the app's old session plugin. */
export function createSessions(settings: Settings, revokeOld?: (userId: string) => Promise<unknown>): Sessions {
  function requireStore(caller: string): SessionStore {
    if (settings.store) return settings.store
    throw new UnsupportedError(caller, 'sessions that are sealed in cookies are out of reach. Pass a "store".')
  }

  async function listRecords(userId: UserId, caller: string): Promise<SessionRecord[]> {
    const store = requireStore(caller)
    if (!store.list)
      throw new UnsupportedError(caller, 'the store has no list(), or in express-session terms, no all().')
    return (await store.list(normalizeUserId(userId, caller))).filter(isLive)
  }

  const applyMaxAge = (record: SessionRecord) => ({ ...record, endsAt: findEnd(record, settings.policy) })

  const describeSession = (record: SessionRecord): SessionInfo => ({
    id: formatId(record),
    createdAt: new Date(record.createdAt),
    expiresAt: new Date(getExpiry(record)),
    data: new SessionController(settings, { record }).all(),
  })

  const sessions: Sessions & Inspectable<SessionInspection> = {
    [INSPECT]: () => ({ kind: 'session', locals: ['flash'] }),
    async listUser(userId) {
      const records = (await listRecords(userId, 'listUser()')).map(applyMaxAge).filter(isLive)
      return records.sort((a, b) => a.createdAt - b.createdAt).map(describeSession)
    },
    async revokeUser(userId, { except = '' } = {}) {
      const store = requireStore('revokeUser()')
      if (revokeOld) await revokeOld(normalizeUserId(userId, 'revokeUser()'))
      const toRevoke = (await listRecords(userId, 'revokeUser()')).filter(({ key }) => key !== parseId(except).key)
      let ended = 0
      for (let start = 0; start < toRevoke.length; start += DELETES_AT_ONCE) {
        const deletes = toRevoke.slice(start, start + DELETES_AT_ONCE).map(async ({ key }) => store.delete(key))
        ended += (await Promise.all(deletes)).filter(Boolean).length
      }
      return ended
    },
    async revoke(id) {
      const store = requireStore('revoke()')
      if (isThenable(id)) throw new ArgumentError('revoke()', `needs a session id, not ${quote(id)}.`)
      return isId(id) && store.delete(parseId(id).key)
    },
    cleanup: () => deleteAllExpired(settings.store),
  }
  return sessions
}
