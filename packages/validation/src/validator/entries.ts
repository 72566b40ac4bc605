import { andThen, MAX_ISSUES, MAX_WAITS, type MaybePromise } from '@pagewright/core'
import { en } from '../messages/en.ts'
import { type MessageConfig, RawIssue } from '../messages/raw-issue.ts'
import { forEachInOrder } from './in-order.ts'

export interface EntryChecks<Entry> {
  /** Checks one entry, and adds its issues to `found`. Returning `false` skips the remaining entries. */
  check(entry: Entry, found: RawIssue[], index: number): MaybePromise<boolean>
  /** How many async checks an entry would need. It is absent when no rule is known to be async. */
  countAsyncChecks?: ((entry: Entry) => number) | undefined
  /** Whether the app has set a maximum of its own, which replaces `MAX_WAITS`. */
  hasOwnMaximum?: boolean
}

const templates = { greaterThan: en.tooMany }
const TOO_MANY: MessageConfig = { rule: 'IsCountable', templates, defaults: templates, tokens: { max: MAX_WAITS } }

export function sum<T>(items: readonly T[], count: (item: T) => number): number {
  return items.reduce((total, item) => total + count(item), 0)
}

/**
 * Checks the entries of a list one at a time, so that a long list cannot take every connection of a database pool. It
 * stops at `MAX_ISSUES` issues, and rejects a list that would need more than `MAX_WAITS` async checks.
 */
export function checkEntries<Entry>(
  entries: readonly Entry[],
  { check, countAsyncChecks, hasOwnMaximum }: EntryChecks<Entry>,
): MaybePromise<RawIssue[]> {
  const tooMany = () => [new RawIssue(TOO_MANY, 'greaterThan', undefined)]
  const maxAsyncChecks = hasOwnMaximum ? Number.POSITIVE_INFINITY : MAX_WAITS
  if (countAsyncChecks && sum(entries, countAsyncChecks) > maxAsyncChecks) return tooMany()

  const found: RawIssue[] = []
  // A rule can return a promise without being declared async, so promises are also counted as they appear.
  let asyncChecks = 0
  const visited = forEachInOrder(entries, (entry, index) => {
    if (found.length >= MAX_ISSUES || asyncChecks > maxAsyncChecks) return false
    const shouldContinue = check(entry, found, index)
    if (shouldContinue instanceof Promise) asyncChecks++
    return shouldContinue
  })
  return andThen(visited, () => (asyncChecks > maxAsyncChecks ? tooMany() : found))
}
