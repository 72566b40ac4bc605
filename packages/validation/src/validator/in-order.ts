import type { MaybePromise } from '@pagewright/core'

/**
 * Calls `visit` for each item in order, and stops when it returns `false`. It stays synchronous until `visit` returns a
 * promise.
 */
export function forEachInOrder<T>(
  items: readonly T[],
  visit: (item: T, index: number) => MaybePromise<boolean>,
): MaybePromise<void> {
  for (let index = 0; index < items.length; index++) {
    const shouldContinue = visit(items[index] as T, index)
    if (shouldContinue instanceof Promise) return finish(shouldContinue, index + 1)
    if (!shouldContinue) return
  }

  async function finish(pending: Promise<boolean>, start: number): Promise<void> {
    let shouldContinue = await pending
    for (let index = start; shouldContinue && index < items.length; index++)
      shouldContinue = await visit(items[index] as T, index)
  }
}
