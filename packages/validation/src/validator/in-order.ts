import type { MaybePromise } from '@pagewright/core'

/** Visits items one at a time, waiting only for a visit that gives a promise. A visit that gives `false` ends it. */
export function visitInTurn<T>(
  items: readonly T[],
  visit: (item: T, index: number) => MaybePromise<boolean>,
): MaybePromise<void> {
  for (let index = 0; index < items.length; index++) {
    const goOn = visit(items[index] as T, index)
    if (goOn instanceof Promise) return finish(goOn, index + 1)
    if (!goOn) return
  }

  async function finish(pending: Promise<boolean>, start: number): Promise<void> {
    let goOn = await pending
    for (let index = start; goOn && index < items.length; index++) goOn = await visit(items[index] as T, index)
  }
}
