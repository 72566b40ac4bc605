import type { SessionStore } from '@pagewright/core'
import { dataChecks } from './data.ts'
import { type Checks, Harness } from './harness.ts'
import { raceChecks } from './races.ts'
import { claimChecks, cleanupChecks, recordChecks, userChecks } from './records.ts'

export interface ConformanceCheck {
  readonly name: string
  /** Rejects if the store fails the check. */
  readonly run: () => Promise<void>
}

/**
 * Returns the checks that a store has to pass, for use with any test runner. Run them one after another. Without a
 * store, it returns the checks that apply to the sealed cookie.
 *
 * @example
 * for (const { name, run } of conformance(myStore)) test(name, run)
 */
export function conformance(store?: SessionStore): ConformanceCheck[] {
  const checks: Checks = {
    ...dataChecks,
    ...(store && { ...recordChecks, ...raceChecks }),
    ...(store?.createIfAbsent && claimChecks),
    ...(store?.list && userChecks),
    ...(store?.deleteExpired && cleanupChecks),
  }
  let setup: unknown
  return Object.entries(checks).map(([name, check]) => ({
    name,
    async run() {
      setup ??= Promise.resolve(store?.setup?.())
      await setup
      await check(new Harness(store))
    },
  }))
}
