import { setImmediate } from 'node:timers/promises'
import type { SessionStore } from './store.ts'

/** Stops the cleanup if a store's `deleteExpired()` never returns 0. */
const MAX_BATCHES = 10_000

/** Removes a store's expired records, batch by batch, and returns how many there were. */
export async function deleteAllExpired(store: Pick<SessionStore, 'deleteExpired'> | undefined): Promise<number> {
  let total = 0
  for (let batch = 0; batch < MAX_BATCHES; batch++) {
    const removed = Number(await store?.deleteExpired?.())
    if (!(removed > 0)) break
    total += removed
    await setImmediate()
  }
  return total
}
