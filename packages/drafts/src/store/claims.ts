// Records that one request holds: receipts and locks. The field `by` names the claim, so that we never delete another's.
import { createId } from '../seal/keys.ts'
import type { Fields, Records } from './records.ts'

const MAX_ABANDONED = 1000
/** How long a call that has failed may still arrive at the store. */
const LATE_MS = 60_000

export interface HeldClaim {
  readonly key: string
  readonly by: string
}

export class Claims {
  readonly #records: Records
  readonly #process = createId()
  #count = 0
  /** Claims that a failed call may have left in the store, with the time of that call. Nobody else knows that they are void. */
  readonly #abandoned = new Map<HeldClaim, number>()

  constructor(records: Records) {
    this.#records = records
  }

  /** Creates the record unless there is one. */
  async take(key: string, fields: Fields, endsAt: number): Promise<HeldClaim | undefined> {
    if (this.#abandoned.size > 0) await this.clearAbandoned(key)
    return this.#attempt(key, (by) => this.#records.claim(key, { ...fields, by }, endsAt))
  }

  /** Takes a record that was written as spare. Of several who try, one gets it. */
  takeSpare(key: string, fields: Record<string, string | null>, endsAt: number): Promise<HeldClaim | undefined> {
    return this.#attempt(key, (by) => this.#records.takeSpare(key, { ...fields, by }, endsAt))
  }

  /** With `mayHaveLapsed`, the record may be someone else's by now. */
  async release(claim: HeldClaim, mayHaveLapsed = false): Promise<void> {
    try {
      await (mayHaveLapsed ? this.#deleteIfOwn(claim) : this.#records.delete(claim.key))
    } catch (error) {
      this.#abandon(claim)
      throw error
    }
  }

  /** Deletes the abandoned claims of one key, or all of them. */
  async clearAbandoned(key?: string): Promise<void> {
    for (const [claim, time] of [...this.#abandoned]) {
      // It leaves the list first, so that two callers cannot both delete its record.
      if ((key !== undefined && claim.key !== key) || !this.#abandoned.delete(claim)) continue
      let isGone = false
      try {
        isGone = (await this.#deleteIfOwn(claim)) || Date.now() - time > LATE_MS
      } finally {
        if (!isGone) this.#abandon(claim, time)
      }
    }
  }

  async #attempt(key: string, write: (by: string) => Promise<boolean>): Promise<HeldClaim | undefined> {
    const claim = { key, by: this.#process + ++this.#count }
    try {
      return (await write(claim.by)) ? claim : undefined
    } catch (error) {
      this.#abandon(claim)
      throw error
    }
  }

  #abandon(claim: HeldClaim, time = Date.now()): void {
    if (this.#abandoned.size < MAX_ABANDONED) this.#abandoned.set(claim, time)
  }

  async #deleteIfOwn({ key, by }: HeldClaim): Promise<boolean> {
    return (await this.#records.read(key))?.by === by && this.#records.delete(key)
  }
}
