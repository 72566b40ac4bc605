// Our records in a session store. Each has the field `v` with the version of its format.
import {
  createMapStore,
  deleteAllExpired,
  type FieldChanges,
  type SessionRecord,
  type SessionStore,
  Turns,
} from '@pagewright/core'
import { StoreError } from '../errors.ts'
import { limitWait } from './limit-wait.ts'

const VERSION = '1'
/** The generations of our records. A store changes a record only if it has the expected one, which makes `takeSpare()` atomic. */
const GENERATION = 'drafts'
const SPARE = 'spare'
const TIMEOUT_MS = 5000

export type Fields = SessionRecord['fields']

/** `kind` is one letter. A session's key has the same length and no dot, so both can be in one store. */
export const toKey = (kind: 'a' | 'd' | 'l' | 'n' | 'r' | 's' | 'u' | 'v', name: string) =>
  `${kind}.${name.slice(0, 20)}`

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
      const { message, code } = Object(cause) as NodeJS.ErrnoException
      throw new StoreError(`could not be set up: ${message || code || String(cause)}`, { cause })
    }
  }

  async read(key: string): Promise<Fields | undefined> {
    const record = await limitWait(this.#store.read(key), TIMEOUT_MS)
    return record?.fields?.v === VERSION ? record.fields : undefined
  }

  /** Creates a record unless there is one, and tells whether it did. */
  async claim(key: string, fields: Fields, endsAt: number, generation = GENERATION): Promise<boolean> {
    const store = this.#store
    const times = { createdAt: Date.now(), idleUntil: endsAt, endsAt }
    const record = { key, generation, userId: null, ...times, fields: { v: VERSION, ...fields } }
    return store.createIfAbsent ? limitWait(store.createIfAbsent(record), TIMEOUT_MS) : this.#createInTurn(record)
  }

  /** For a store without `createIfAbsent()`. It is safe only within one process. */
  async #createInTurn(record: SessionRecord): Promise<boolean> {
    const store = this.#store
    const create = async () => limitWait(store.create(record), TIMEOUT_MS)
    const endTurn = await this.#turns.take(record.key, 2 * TIMEOUT_MS)
    if (endTurn === undefined) throw new StoreError(`did not answer within ${TIMEOUT_MS} ms.`)
    try {
      if (await limitWait(store.read(record.key), TIMEOUT_MS)) return false
      await create().catch(async (error) => {
        // Sessions never use a key twice, so a table may refuse one that an expired row still has.
        if (error instanceof StoreError || (await this.deleteExpired()) === 0) throw error
        await create()
      })
      return true
    } finally {
      endTurn()
    }
  }

  /** Changes some fields of a record, and tells whether it exists. */
  update(key: string, fields: FieldChanges, endsAt?: number): Promise<boolean> {
    return this.#change(key, fields, endsAt, GENERATION, GENERATION)
  }

  /** As `update()`, but creates the record if it is missing. After `isSpare`, only `takeSpare()` can change it. */
  async write(key: string, fields: FieldChanges, endsAt: number, isSpare = false): Promise<void> {
    const generation = isSpare ? SPARE : GENERATION
    const change = () => this.#change(key, fields, endsAt, GENERATION, generation)
    if (await change()) return
    const initial = Object.fromEntries(Object.entries(fields).filter(([, text]) => text !== null)) as Fields
    if (await this.claim(key, initial, endsAt, generation)) return
    if (!(await change())) throw new StoreError('would neither create nor change a record.')
  }

  takeSpare(key: string, fields: FieldChanges, endsAt: number): Promise<boolean> {
    return this.#change(key, fields, endsAt, SPARE, GENERATION)
  }

  async #change(key: string, fields: FieldChanges, endsAt: number | undefined, from: string, to: string) {
    const changes = { fields, idleUntil: endsAt, endsAt, generation: to === from ? undefined : to }
    return limitWait(this.#store.update(key, from, changes), TIMEOUT_MS)
  }

  async delete(key: string): Promise<boolean> {
    return limitWait(this.#store.delete(key), TIMEOUT_MS)
  }

  deleteExpired(): Promise<number> {
    return deleteAllExpired({ deleteExpired: () => limitWait(this.#store.deleteExpired?.() ?? 0, TIMEOUT_MS) })
  }
}
