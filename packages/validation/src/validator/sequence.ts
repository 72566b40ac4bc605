import type { MaybePromise } from '@pagewright/core'
import type { RawIssue } from '../messages/raw-issue.ts'
import type { Check, InputSource, RuleParts, RunOptions } from './check.ts'
import { mergeSchemas } from './json-schema.ts'

export interface Step {
  readonly parts: RuleParts
  readonly breakOnFailure?: boolean | undefined
  /** Skips the step once an earlier one has failed. */
  readonly skipAfterFailure?: boolean | undefined
}

/** Joins rules into one that runs them in order. */
export function sequence(steps: readonly Step[]): RuleParts {
  const all = steps.map((step) => step.parts)
  return {
    check: all.length === 1 ? (all[0] as RuleParts).check : combineChecks(steps),
    isAsync: all.some((parts) => parts.isAsync),
    countAsyncChecks: (value) => countAsyncChecksIn(all, value),
    runsOnBlank: all.some((parts) => parts.runsOnBlank),
    constraints: all.flatMap((parts) => parts.constraints ?? []),
    schema: mergeSchemas(
      {},
      all.map((parts) => parts.schema ?? {}),
    ),
  }
}

/** Takes the maximum and not the sum, because a value counts once however many of its rules are async. */
export function countAsyncChecksIn(all: readonly RuleParts[], value: unknown): number {
  return Math.max(0, ...all.map(({ isAsync, countAsyncChecks }) => (isAsync ? (countAsyncChecks?.(value) ?? 1) : 0)))
}

function combineChecks(steps: readonly Step[]): Check {
  function runSteps(
    value: unknown,
    context: unknown,
    source: InputSource,
    run: RunOptions | undefined,
    start = 0,
    found?: RawIssue[],
  ): MaybePromise<RawIssue[] | undefined> {
    for (let index = start; index < steps.length; index++) {
      const step = steps[index] as Step
      if (found && step.skipAfterFailure) continue
      const issues = step.parts.check(value, context, source, run)
      if (issues === undefined) continue
      if (issues instanceof Promise) return resume(issues, value, context, source, run, index, found)
      found = found?.concat(issues) ?? issues
      if (step.breakOnFailure) break
    }
    return found
  }

  async function resume(
    pending: Promise<RawIssue[] | undefined>,
    value: unknown,
    context: unknown,
    source: InputSource,
    run: RunOptions | undefined,
    index: number,
    earlier?: RawIssue[],
  ) {
    const issues = await pending
    const found = issues ? (earlier ?? []).concat(issues) : earlier
    return issues && steps[index]?.breakOnFailure ? found : runSteps(value, context, source, run, index + 1, found)
  }

  return runSteps
}
