import type { MaybePromise } from '@pagewright/core'
import type { Failure } from '../messages/raw-issue.ts'
import type { Check, RuleParts, Source } from './check.ts'
import { mergeSchemas } from './json-schema.ts'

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
