import { isThenable, type MaybePromise } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import { toText } from '../formats/stored.ts'
import type { StoredRecord } from './edit.ts'
import { getStoredChild } from './stored-input.ts'

export type FindRecord = (key: string) => MaybePromise<object | null | undefined>

/** The records of a form and its copies, each looked up once. A template cannot wait, so it is rendered again instead. */
export class Records {
  readonly #find: FindRecord
  readonly #found = new Map<string, StoredRecord>()
  readonly #pending = new Map<string, Promise<unknown>>()
  /** Whether the page will be rendered again if a record has to be waited for. */
  canWait = false

  constructor(find: FindRecord) {
    this.#find = find
  }

  set(key: string, record: unknown): StoredRecord {
    if (record !== undefined && (typeof record !== 'object' || Array.isArray(record))) {
      const given = Array.isArray(record) ? 'a list' : `a ${typeof record}`
      throw new UsageError(
        `"record" gave ${given}. It must give one stored record, or null for a new one. See docs/reference/forms.md#merging-edits.`,
      )
    }
    this.#found.set(key, record ?? null)
    return record ?? null
  }

  /** What has been looked up already. */
  peek(key: string): StoredRecord | undefined {
    return this.#found.get(key)
  }

  async load(key: string): Promise<StoredRecord> {
    return this.#found.has(key) ? (this.#found.get(key) as StoredRecord) : this.set(key, await this.#find(key))
  }

  /**
   * Looks a record up for a save, so that no other save of it comes in between. `takeTurn` gets the record's id, and
   * resolves when the saves before this one have ended.
   */
  async loadInTurn(key: string, takeTurn: (id: string | undefined) => Promise<unknown>): Promise<StoredRecord> {
    const record = await this.load(key)
    if (record === null) return null
    await takeTurn(toText(getStoredChild(record, 'id') ?? getStoredChild(record, '_id')))
    return this.set(key, await this.#find(key))
  }

  /** Returns `undefined` while the record is on its way. */
  get(key: string): StoredRecord | undefined {
    if (this.#found.has(key) || this.#pending.has(key)) return this.#found.get(key)
    const record = this.#find(key)
    if (!isThenable(record)) return this.set(key, record)

    const pending = Promise.resolve(record).then((found) => this.set(key, found))
    pending.catch(() => {})
    if (!this.canWait) {
      throw new UsageError(
        'The record of this form has to be awaited, which is not possible here. Give it to the form: form.defaults(record).',
      )
    }
    this.#pending.set(key, pending)
    return undefined
  }

  takePending(): Promise<unknown>[] {
    const pending = [...this.#pending.values()]
    this.#pending.clear()
    return pending
  }
}
