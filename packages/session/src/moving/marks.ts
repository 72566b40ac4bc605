// The records in our store that keep an old session from moving twice, or after it was ended:
//   o.<digest of "login <old id>">   an old session with a user has moved, or has ended
//   o.<digest of "guest <old id>">   the same without a user. An old process may yet log that session in.
//   o.<digest of "user <user id>">   revokeUser() has ended all the old sessions of this user
// The mark of a move has the fields "id", of our session, and "until", up to when the old cookie opens it.
import { hash } from 'node:crypto'
import { DAY, type SessionRecord, type SessionStore } from '@pagewright/core'
import { createIdHalf } from '../record/id.ts'

export type MarkKind = 'login' | 'guest' | 'user'

export interface Mark {
  readonly id?: string
  readonly until?: string
}

/** An old store does not tell how long it keeps a session. No browser keeps a cookie for longer than this. */
const LIFETIME = 400 * DAY

/** As long as a session's key. It depends on no secret, because marks have to outlast a rotation. */
const toKey = (kind: MarkKind, id: string) => `o.${hash('sha256', `${kind} ${id}`, 'base64url').slice(0, 20)}`

export class Marks {
  readonly #store: SessionStore
  readonly #pending = new Map<string, Promise<Mark>>()

  constructor(store: SessionStore) {
    this.#store = store
  }

  async find(kind: MarkKind, id: string): Promise<Mark | undefined> {
    return (await this.#store.read(toKey(kind, id)))?.fields
  }

  /** Returns the mark, after storing the result of `make` if there is none. Of parallel calls, all get the first. */
  ensure(kind: MarkKind, id: string, make: () => Promise<Mark> = async () => ({})): Promise<Mark> {
    const key = toKey(kind, id)
    let pending = this.#pending.get(key)
    if (!pending) {
      pending = this.#ensure(key, make).finally(() => this.#pending.delete(key))
      this.#pending.set(key, pending)
    }
    return pending
  }

  async #ensure(key: string, make: () => Promise<Mark>): Promise<Mark> {
    const store = this.#store
    const existing = await store.read(key)
    if (existing) return existing.fields
    const record = createRecord(key, await make())
    if (store.createIfAbsent) await store.createIfAbsent(record)
    else if (!(await store.read(key))) await store.create(record)
    // Another process may have been first.
    return ((await store.read(key)) ?? record).fields
  }
}

function createRecord(key: string, mark: Mark): SessionRecord {
  const createdAt = Date.now()
  const endsAt = Math.max(createdAt + LIFETIME, Number(mark.until ?? 0))
  return { key, generation: createIdHalf(), userId: null, createdAt, idleUntil: endsAt, endsAt, fields: { ...mark } }
}
