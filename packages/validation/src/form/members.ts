import { collectIssues, type RawIssue } from '../messages/raw-issue.ts'
import type { RunOptions } from '../validator/check.ts'
import { InvalidValue } from './invalid-value.ts'
import type { Reader } from './reader.ts'

export interface Member extends Reader {
  readonly name: string
}

export type ReadMembers = (input: Record<string, unknown>, context: unknown, run: RunOptions | undefined) => unknown

/** A field named `constructor` or `valueOf` must not find the one that every object inherits. */
export function getRawValue(input: Record<string, unknown>, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(input, name) ? undefined : input[name]
}

/** Combines the results of the members' readers into one object, or into one `InvalidValue` if any of them failed. */
export function combineResults(members: readonly Member[], values: readonly unknown[]): unknown {
  if (values.some(isPromise)) return Promise.all(values).then((resolved) => combineResults(members, resolved))
  const issues: RawIssue[] = []
  const output: Record<string, unknown> = {}
  for (let index = 0; index < values.length; index++) {
    const value = values[index]
    const { name } = members[index] as Member
    if (typeof value === 'object' && value instanceof InvalidValue) collectIssues(issues, value.issues, name)
    else if (value !== undefined) output[name] = value
  }
  return issues.length > 0 ? new InvalidValue(issues, output) : output
}

export const isPromise = (value: unknown) => typeof value === 'object' && value instanceof Promise

/** Reads every member. Async members run concurrently. */
export function readMembers(members: readonly Member[]): ReadMembers {
  return (input, context, run) => {
    const values: unknown[] = []
    try {
      for (const { name, read } of members) values.push(read(getRawValue(input, name), context, input, run))
    } catch (error) {
      // Checks that have already started will not be awaited, so their rejections need a handler.
      void Promise.allSettled(values)
      throw error
    }
    return combineResults(members, values)
  }
}
