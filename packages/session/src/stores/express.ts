import { applyChanges, getExpiry, isLive, type SessionRecord, type SessionStore } from '@pagewright/core'
import { ArgumentError } from '../errors.ts'

type Callback = (error?: unknown, result?: unknown) => void

/** A store that was written for `express-session`. */
export interface ExpressSessionStore {
  get(id: string, callback: Callback): unknown
  set(id: string, session: never, callback: Callback): unknown
  destroy(id: string, callback: Callback): unknown
  all?(callback: Callback): unknown
}

interface Envelope {
  /** express-session stores read the expiry from here. */
  cookie: { expires: Date; maxAge: number; originalMaxAge: number }
  /** The record is stored as one string, because some databases restrict property names. */
  pagewright?: { version: number; record: string }
}

const VERSION = 1
/** The longest that we wait for a callback from the store, and that a write waits in its session's queue. */
const MAX_WAIT_MS = 30_000

/**
 * Keeps sessions in an `express-session` store. Such a store can only replace a whole session, so the writes to each
 * session are queued. That makes parallel writes and logouts safe within one process, but not across several.
 */
export function expressStore(store: ExpressSessionStore): SessionStore {
  if (!isExpressStore(store)) {
    throw new ArgumentError('expressStore()', 'needs an instance of an express-session store.')
  }
  const queues = new Map<string, Promise<unknown>>()

  function enqueue<T>(key: string, work: () => Promise<T>): Promise<T> {
    const deadline = Date.now() + MAX_WAIT_MS
    // Drop a write that has waited too long. Its request has already failed, and with a slow store the queue could grow
    // forever.
    const start = () => (Date.now() > deadline ? Promise.reject(new Error('Earlier writes took too long.')) : work())
    const result = (queues.get(key) ?? Promise.resolve()).then(start)
    const leave = () => queues.get(key) === tail && queues.delete(key)
    const tail: Promise<unknown> = result.then(leave, leave)
    queues.set(key, tail)
    return result
  }

  const read = async (key: string) => fromEnvelope(await readExpressSession(store, key))

  async function write(record: SessionRecord): Promise<void> {
    await callStore((done) => store.set(record.key, toEnvelope(record) as never, done))
  }

  async function list(userId: string): Promise<SessionRecord[]> {
    const records = Object.values((await callStore((done) => store.all?.(done))) ?? {}).map(fromEnvelope)
    return records.filter((record): record is SessionRecord => record?.userId === userId)
  }

  return {
    read,
    create: write,
    update: (key, generation, changes) =>
      enqueue(key, async () => {
        const record = await read(key)
        if (record?.generation !== generation) return false
        await write(applyChanges(record, changes))
        return true
      }),
    delete: (key) =>
      enqueue(key, async () => {
        if ((await read(key)) === undefined) return false
        await callStore((done) => store.destroy(key, done))
        return true
      }),
    list: typeof store.all === 'function' ? list : undefined,
  }
}

export function isExpressStore(store: unknown): boolean {
  return ['get', 'set', 'destroy'].every((method) => typeof Reflect.get(Object(store), method) === 'function')
}

export async function readExpressSession(store: ExpressSessionStore, id: string): Promise<unknown> {
  try {
    return await callStore((done) => store.get(id, done))
  } catch (error) {
    // express-session allows a store to report "not found" as an ENOENT error.
    if ((error as { code?: string } | null)?.code === 'ENOENT') return undefined
    throw error
  }
}

export function callStore(start: (done: Callback) => unknown): Promise<unknown> {
  let timer: NodeJS.Timeout
  return new Promise((resolve, reject) => {
    timer = setTimeout(() => reject(new Error('The express-session store never called back.')), MAX_WAIT_MS).unref()
    Promise.resolve(start((error, result) => (error ? reject(error) : resolve(result)))).catch(reject)
  }).finally(() => clearTimeout(timer))
}

function toEnvelope(record: SessionRecord): Envelope {
  const maxAge = getExpiry(record) - Date.now()
  return {
    cookie: { expires: new Date(getExpiry(record)), maxAge, originalMaxAge: maxAge },
    pagewright: { version: VERSION, record: JSON.stringify(record) },
  }
}

function fromEnvelope(envelope: unknown): SessionRecord | undefined {
  const stored = (envelope as Envelope | null | undefined)?.pagewright
  if (stored?.version !== VERSION) return undefined
  const record: SessionRecord = JSON.parse(stored.record)
  return isLive(record) ? record : undefined
}
