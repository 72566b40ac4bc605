import { ArgumentError } from '../errors.ts'
import { applyChanges, expiryOf, isLive, type SessionRecord, type SessionStore } from './store.ts'

type Callback = (error?: unknown, result?: unknown) => void

/** A store that was written for `express-session`. */
export interface ExpressSessionStore {
  get(id: string, callback: Callback): unknown
  set(id: string, session: never, callback: Callback): unknown
  destroy(id: string, callback: Callback): unknown
  all?(callback: Callback): unknown
}

interface Envelope {
  /** Where such stores look for the expiry. */
  cookie: { expires: Date; maxAge: number; originalMaxAge: number }
  /** The record is one text, since some databases restrict the names of properties. */
  pagewright?: { version: number; record: string }
}

const VERSION = 1
/** How long a call that never answers holds up the later writes to its session, and how long those wait. */
const GIVE_UP = 30_000

/**
 * Keeps sessions in an `express-session` store. Such a store can only replace a whole session, so writes
 * take turns. That keeps parallel writes and logouts safe within one process, but not across several.
 */
export function expressStore(store: ExpressSessionStore): SessionStore {
  if (typeof store?.get !== 'function' || typeof store.set !== 'function' || typeof store.destroy !== 'function') {
    throw new ArgumentError('expressStore()', 'needs an instance of an express-session store.')
  }
  const turns = new Map<string, Promise<unknown>>()

  function inTurn<T>(key: string, work: () => Promise<T>): Promise<T> {
    const deadline = Date.now() + GIVE_UP
    // Else writes could join the queue faster than a slow store empties it, long after their requests have failed.
    const start = () => (Date.now() > deadline ? Promise.reject(new Error('Earlier writes took too long.')) : work())
    const result = (turns.get(key) ?? Promise.resolve()).then(start)
    const leave = () => turns.get(key) === turn && turns.delete(key)
    const turn: Promise<unknown> = result.then(leave, leave)
    turns.set(key, turn)
    return result
  }

  async function read(key: string): Promise<SessionRecord | undefined> {
    try {
      return recordOf(await call((done) => store.get(key, done)))
    } catch (error) {
      // By the rules of express-session, this is how a store may say "not found".
      if ((error as { code?: string } | null)?.code === 'ENOENT') return undefined
      throw error
    }
  }

  async function write(record: SessionRecord): Promise<void> {
    await call((done) => store.set(record.key, envelopeOf(record) as never, done))
  }

  async function list(userId: string): Promise<SessionRecord[]> {
    const records = Object.values((await call((done) => store.all?.(done))) ?? {}).map(recordOf)
    return records.filter((record): record is SessionRecord => record?.userId === userId)
  }

  return {
    read,
    create: write,
    update: (key, generation, changes) =>
      inTurn(key, async () => {
        const record = await read(key)
        if (record?.generation !== generation) return false
        await write(applyChanges(record, changes))
        return true
      }),
    delete: (key) =>
      inTurn(key, async () => {
        if ((await read(key)) === undefined) return false
        await call((done) => store.destroy(key, done))
        return true
      }),
    list: typeof store.all === 'function' ? list : undefined,
  }
}

function call(start: (done: Callback) => unknown): Promise<unknown> {
  let timer: NodeJS.Timeout
  return new Promise((resolve, reject) => {
    timer = setTimeout(() => reject(new Error('The express-session store never called back.')), GIVE_UP).unref()
    Promise.resolve(start((error, result) => (error ? reject(error) : resolve(result)))).catch(reject)
  }).finally(() => clearTimeout(timer))
}

function envelopeOf(record: SessionRecord): Envelope {
  const maxAge = expiryOf(record) - Date.now()
  return {
    cookie: { expires: new Date(expiryOf(record)), maxAge, originalMaxAge: maxAge },
    pagewright: { version: VERSION, record: JSON.stringify(record) },
  }
}

function recordOf(envelope: unknown): SessionRecord | undefined {
  const stored = (envelope as Envelope | null | undefined)?.pagewright
  if (stored?.version !== VERSION) return undefined
  const record: SessionRecord = JSON.parse(stored.record)
  return isLive(record) ? record : undefined
}
