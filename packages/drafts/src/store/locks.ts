import { setTimeout } from 'node:timers/promises'
import { Turns } from '@pagewright/core'
import { StoreError } from '../errors.ts'
import { digest } from '../seal/keys.ts'
import type { Claims, HeldClaim } from './claims.ts'
import { type Records, toKey } from './records.ts'

/** What a process holds lapses after this long, unless the process is still there to renew it. */
export const LEASE_MS = 15_000
/** How long a post waits for another. */
export const MAX_WAIT_MS = 30_000

/** Waits before the next look at a record that another process holds. */
export const pause = (attempt: number) => setTimeout(Math.min(10 * 2 ** attempt, 250))

/** Lets the saves of one record, or the changes to one visitor's drafts, take turns, in all processes that share the store. */
export class Locks {
  readonly #records: Records
  readonly #claims: Claims
  readonly #turns = new Turns()
  readonly #held = new Set<string>()

  constructor(records: Records, claims: Claims) {
    this.#records = records
    this.#claims = claims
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
      for (let attempt = 0; Date.now() <= deadline; attempt++) {
        const takenAt = Date.now()
        const claim = await this.#claims.take(key, {}, takenAt + LEASE_MS)
        if (claim) {
          this.#held.add(key)
          return () => this.#release(claim, takenAt).finally(endTurn)
        }
        await pause(attempt)
      }
      throw createError()
    } catch (error) {
      endTurn()
      throw error
    }
  }

  #release(claim: HeldClaim, takenAt: number): Promise<void> {
    this.#held.delete(claim.key)
    return this.#claims.release(claim, Date.now() - takenAt > LEASE_MS / 2)
  }

  renew(): Promise<unknown> {
    return Promise.all(Array.from(this.#held, (key) => this.#records.update(key, {}, Date.now() + LEASE_MS)))
  }
}
