// Our records in a session store. Each has the field `v` with the version of its format.
import {
  createMapStore,
  deleteAllExpired,
  type FieldChanges,
  isThenable,
  type MaybePromise,
  type SessionRecord,
  type SessionStore,
  Turns,
} from '@pagewright/core'
import { StoreError } from '../errors.ts'

const VERSION = '1'
/** The same for all records, as we never replace an id. */
const GENERATION = 'drafts'
const TIMEOUT_MS = 5000

export type Fields = SessionRecord['fields']

/** `kind` is one letter. A session's key has the same length and no dot, so both can be in one store. */
export const toKey = (kind: 'a' | 'd' | 'l' | 'r' | 'u' | 'v', name: string) => `${kind}.${name.slice(0, 20)}`

export class Records {
  /** Whether other processes may use the same records. */
  readonly isShared: boolean
  readonly #store: SessionStore
  readonly #turns = new Turns()

  constructor(store: SessionStore | undefined) {
    const memory = new Map<string, SessionRecord>()
    this.isShared = store !== undefined
    this.#store = store ?? createMapStore(memory, (record) => void memory.set(record.key, record))
  }

  async setup(): Promise<void> {
    try {
      await this.#store.setup?.()
    } catch (cause) {
      throw new StoreError(`could not be set up: ${(cause as Error | undefined)?.message}`, { cause })
    }
  }

  async read(key: string): Promise<Fields | undefined> {
    const record = await limitWait(this.#store.read(key))
    return record?.fields?.v === VERSION ? record.fields : undefined
  }

  /** Creates a record unless there is one, and tells whether it did. */
  async claim(key: string, fields: Fields, endsAt: number): Promise<boolean> {
    const store = this.#store
    const createdAt = Date.now()
    const record = {
      key,
      generation: GENERATION,
      userId: null,
      createdAt,
      idleUntil: endsAt,
      endsAt,
      fields: { v: VERSION, ...fields },
    }
    if (store.createIfAbsent) return limitWait(store.createIfAbsent(record))

    // This is safe only within one process.
    const endTurn = await this.#turns.take(key, 2 * TIMEOUT_MS)
    if (endTurn === undefined) throw createTimeoutError()
    try {
      if (await limitWait(store.read(key))) return false
      await limitWait(store.create(record))
      return true
    } finally {
      endTurn()
    }
  }

  /** Changes some fields of a record, and tells whether it exists. */
  async update(key: string, fields: FieldChanges, endsAt?: number): Promise<boolean> {
    return limitWait(this.#store.update(key, GENERATION, { fields, idleUntil: endsAt, endsAt }))
  }

  /** As `update()`, but creates the record if it is missing. */
  async write(key: string, fields: FieldChanges, endsAt: number): Promise<void> {
    if (await this.update(key, fields, endsAt)) return
    const initial = Object.fromEntries(Object.entries(fields).filter(([, text]) => text !== null)) as Fields
    if (await this.claim(key, initial, endsAt)) return
    if (!(await this.update(key, fields, endsAt))) throw new StoreError('would neither create nor change a record.')
  }

  async delete(key: string): Promise<boolean> {
    return limitWait(this.#store.delete(key))
  }

  deleteExpired(): Promise<number> {
    return deleteAllExpired(this.#store)
  }
}

const createTimeoutError = () => new StoreError(`did not answer within ${TIMEOUT_MS} ms.`)

function limitWait<T>(result: MaybePromise<T>): MaybePromise<T> {
  if (!isThenable(result)) return result
  return new Promise<T>((resolve, reject) => {
    const timer = setTimeout(() => reject(createTimeoutError()), TIMEOUT_MS)
    Promise.resolve(result)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer))
  })
}
