import { setTimeout } from 'node:timers/promises'
import { Turns } from '@pagewright/core'
import { StoreError } from '../errors.ts'
import { digest } from '../seal/keys.ts'
import { type Records, toKey } from './records.ts'

/** What a process holds lapses after this long, unless the process is still there to renew it. */
export const LEASE_MS = 15_000
/** How long a post waits for another. */
export const MAX_WAIT_MS = 30_000

/** Waits before the next look at a record that another process holds. */
export const pause = (attempt: number) => setTimeout(Math.min(10 * 2 ** attempt, 250))

/** Lets the saves of one record take turns, in all processes that share the store. */
export class Locks {
  readonly #records: Records
  readonly #turns = new Turns()
  readonly #held = new Set<string>()

  constructor(records: Records) {
    this.#records = records
  }

  /** Resolves to the function that releases the lock. */
  async take(name: string): Promise<() => Promise<unknown>> {
    const deadline = Date.now() + MAX_WAIT_MS
    const createError = () => new StoreError(`was locked by another save for ${MAX_WAIT_MS / 1000} seconds.`)
    const endTurn = await this.#turns.take(name, MAX_WAIT_MS)
    if (endTurn === undefined) throw createError()
    if (!this.#records.isShared) return async () => endTurn()

    const key = toKey('l', digest(name, 20))
    try {
      for (let attempt = 0; !(await this.#records.claim(key, {}, Date.now() + LEASE_MS)); attempt++) {
        if (Date.now() > deadline) throw createError()
        await pause(attempt)
      }
    } catch (error) {
      endTurn()
      throw error
    }
    this.#held.add(key)
    return () => {
      this.#held.delete(key)
      return this.#records.delete(key).finally(endTurn)
    }
  }

  renew(): Promise<unknown> {
    return Promise.all(Array.from(this.#held, (key) => this.#records.update(key, {}, Date.now() + LEASE_MS)))
  }
}
