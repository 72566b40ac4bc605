import type { Failure } from './failure.ts'
import { mergeSchemas } from './json-schema.ts'
import type { Check, RuleParts } from './rule.ts'
import type { Source } from './validator.ts'
import type { MaybePromise } from './values.ts'

export interface Step {
  readonly parts: RuleParts
  readonly breakOnFailure?: boolean | undefined
  /** Skips the step once an earlier one has failed. */
  readonly needsClean?: boolean | undefined
}

/** Joins rules into one that runs them in order. */
export function sequence(steps: readonly Step[]): RuleParts {
  const all = steps.map((step) => step.parts)
  return {
    check: all.length === 1 ? (all[0] as RuleParts).check : checkOf(steps),
    isAsync: all.some((parts) => parts.isAsync),
    countWaits: (value) => countWaitsIn(all, value),
    runsOnBlank: all.some((parts) => parts.runsOnBlank),
    schema: mergeSchemas(
      {},
      all.map((parts) => parts.schema ?? {}),
    ),
  }
}

/** A value counts once, however many of its rules are async. */
export function countWaitsIn(all: readonly RuleParts[], value: unknown): number {
  return Math.max(0, ...all.map(({ isAsync, countWaits }) => (isAsync ? (countWaits?.(value) ?? 1) : 0)))
}

function checkOf(steps: readonly Step[]): Check {
  function run(
    value: unknown,
    context: unknown,
    source: Source,
    start = 0,
    found?: Failure[],
  ): MaybePromise<Failure[] | undefined> {
    for (let index = start; index < steps.length; index++) {
      const step = steps[index] as Step
      if (found && step.needsClean) continue
      const failures = step.parts.check(value, context, source)
      if (failures === undefined) continue
      if (failures instanceof Promise) return resume(failures, value, context, source, index, found)
      found = found?.concat(failures) ?? failures
      if (step.breakOnFailure) break
    }
    return found
  }

  async function resume(
    pending: Promise<Failure[] | undefined>,
    value: unknown,
    context: unknown,
    source: Source,
    index: number,
    earlier?: Failure[],
  ) {
    const failures = await pending
    const found = failures ? (earlier ?? []).concat(failures) : earlier
    return failures && steps[index]?.breakOnFailure ? found : run(value, context, source, index + 1, found)
  }

  return run
}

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
