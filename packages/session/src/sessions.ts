import { setImmediate } from 'node:timers/promises'
import { INSPECT, type Inspectable, type SessionInspection } from '@pagewright/core'
import { ArgumentError, quote, UnsupportedError } from './errors.ts'
import { isPromise } from './maybe-promise.ts'
import { idOf, isId, partsOf, type UserId, userKeyOf } from './session/id.ts'
import type { Session } from './session/session.ts'
import { Visit } from './session/visit.ts'
import type { Settings } from './settings.ts'
import { expiryOf, isLive, type SessionRecord, type SessionStore } from './stores/store.ts'

/** One of a user's sessions. */
export interface SessionInfo {
  /** What `request.session.id` is in that session. */
  readonly id: string
  readonly createdAt: Date
  /** When it ends if no further request comes. */
  readonly expiresAt: Date
  readonly data: ReturnType<Session['all']>
}

/** `app.sessions` */
export interface Sessions {
  /** The sessions in which `login(userId)` was called, oldest first. */
  listUser(userId: UserId): Promise<SessionInfo[]>
  /** Ends the sessions of a user, but for the one whose id is `except`, and tells how many. */
  revokeUser(userId: UserId, options?: { except?: string }): Promise<number>
  /** Ends one session, even if its id has changed since, and tells whether there was one. */
  revoke(id: string): Promise<boolean>
  /** Removes expired sessions from the store now, and tells how many. */
  cleanup(): Promise<number>
}

/** More at once would wait for the app's connections, and time out there. */
const DELETES_AT_ONCE = 50
/** Ends the cleanup of a store that never says 0. */
const MAX_CLEANUP_BATCHES = 10_000

export function sessionsOf(settings: Settings): Sessions {
  function storeFor(caller: string): SessionStore {
    if (settings.store) return settings.store
    throw new UnsupportedError(caller, 'sessions that are sealed in cookies are out of reach. Pass a "store".')
  }

  async function recordsOf(userId: UserId, caller: string): Promise<SessionRecord[]> {
    const store = storeFor(caller)
    if (!store.list)
      throw new UnsupportedError(caller, 'the store has no list(), or in express-session terms, no all().')
    return (await store.list(userKeyOf(userId, caller))).filter(isLive)
  }

  const infoOf = (record: SessionRecord): SessionInfo => ({
    id: idOf(record),
    createdAt: new Date(record.createdAt),
    expiresAt: new Date(expiryOf(record)),
    data: new Visit(settings, { record }).all(),
  })

  const sessions: Sessions & Inspectable<SessionInspection> = {
    [INSPECT]: () => ({ kind: 'session', locals: ['flash'] }),
    async listUser(userId) {
      return (await recordsOf(userId, 'listUser()')).sort((a, b) => a.createdAt - b.createdAt).map(infoOf)
    },
    async revokeUser(userId, { except = '' } = {}) {
      const store = storeFor('revokeUser()')
      const doomed = (await recordsOf(userId, 'revokeUser()')).filter(({ key }) => key !== partsOf(except).key)
      let ended = 0
      for (let start = 0; start < doomed.length; start += DELETES_AT_ONCE) {
        const deletes = doomed.slice(start, start + DELETES_AT_ONCE).map(async ({ key }) => store.delete(key))
        ended += (await Promise.all(deletes)).filter(Boolean).length
      }
      return ended
    },
    async revoke(id) {
      const store = storeFor('revoke()')
      if (isPromise(id)) throw new ArgumentError('revoke()', `needs a session id, not ${quote(id)}.`)
      return isId(id) && store.delete(partsOf(id).key)
    },
    async cleanup() {
      let total = 0
      for (let batch = 0; batch < MAX_CLEANUP_BATCHES; batch++) {
        const removed = Number(await settings.store?.deleteExpired?.())
        if (!(removed > 0)) break
        total += removed
        await setImmediate()
      }
      return total
    },
  }
  return sessions
}
