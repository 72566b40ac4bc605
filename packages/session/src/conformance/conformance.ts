import type { SessionStore } from '../stores/store.ts'
import { dataChecks } from './data.ts'
import { raceChecks } from './races.ts'
import { cleanupChecks, recordChecks, userChecks } from './records.ts'
import { type Checks, Subject } from './subject.ts'

export interface ConformanceCheck {
  readonly name: string
  /** Rejects if the store fails the check. */
  readonly run: () => Promise<void>
}

/**
 * The checks that a store has to pass, for any test runner. Run them one after another.
 * Without a store, those that apply to the sealed cookie.
 *
 * @example
 * for (const { name, run } of conformance(myStore)) test(name, run)
 */
export function conformance(store?: SessionStore): ConformanceCheck[] {
  const checks: Checks = {
    ...dataChecks,
    ...(store && { ...recordChecks, ...raceChecks }),
    ...(store?.list && userChecks),
    ...(store?.deleteExpired && cleanupChecks),
  }
  let setup: unknown
  return Object.entries(checks).map(([name, check]) => ({
    name,
    async run() {
      setup ??= Promise.resolve(store?.setup?.())
      await setup
      await check(new Subject(store))
    },
  }))
}
