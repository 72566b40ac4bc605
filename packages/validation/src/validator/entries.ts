import { andThen, MAX_ISSUES, MAX_WAITS, type MaybePromise } from '@pagewright/core'
import { en } from '../messages/en.ts'
import { Failure, type Voice } from '../messages/raw-issue.ts'
import { visitInTurn } from './in-order.ts'

export interface EntryChecks<Entry> {
  /** Checks one entry, and adds what is wrong with it to `found`. Giving `false` skips the rest. */
  check(entry: Entry, found: Failure[], index: number): MaybePromise<boolean>
  /** How many values in an entry an async rule would check. Absent when no rule is known to be async. */
  countWaits?: ((entry: Entry) => number) | undefined
  /** Whether the app has set a maximum of its own, which replaces `MAX_WAITS`. */
  isLimited?: boolean
}

const templates = { greaterThan: en.tooMany }
const TOO_MANY: Voice = { rule: 'IsCountable', templates, defaults: templates, tokens: { max: MAX_WAITS } }

export function sum<T>(items: readonly T[], count: (item: T) => number): number {
  return items.reduce((total, item) => total + count(item), 0)
}

/**
 * Checks the entries of a list one at a time, so that a long one cannot take every connection of a pool. It stops at
 * `MAX_ISSUES` failures, and refuses a list that would take more than `MAX_WAITS` async checks.
 */
export function checkEntries<Entry>(
  entries: readonly Entry[],
  { check, countWaits, isLimited }: EntryChecks<Entry>,
): MaybePromise<Failure[]> {
  const tooMany = () => [new Failure(TOO_MANY, 'greaterThan', undefined)]
  const maxWaits = isLimited ? Number.POSITIVE_INFINITY : MAX_WAITS
  if (countWaits && sum(entries, countWaits) > maxWaits) return tooMany()

  const found: Failure[] = []
  // A rule can give a promise without having said that it would.
  let waits = 0
  const visited = visitInTurn(entries, (entry, index) => {
    if (found.length >= MAX_ISSUES || waits > maxWaits) return false
    const goOn = check(entry, found, index)
    if (goOn instanceof Promise) waits++
    return goOn
  })
  return andThen(visited, () => (waits > maxWaits ? tooMany() : found))
}
