import { collect, type Failure } from '../messages/raw-issue.ts'
import type { Read } from './kind.ts'
import { Rejection } from './rejection.ts'

export interface Member {
  readonly name: string
  readonly read: Read
}

export type ReadMembers = (input: Record<string, unknown>, context: unknown) => unknown

/** A field named `constructor` or `valueOf` must not find the one that every object inherits. */
export function rawOf(input: Record<string, unknown>, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(input, name) ? undefined : input[name]
}

/** Puts what each member's reader gave into one object or one rejection. */
export function gather(members: readonly Member[], values: readonly unknown[]): unknown {
  if (values.some(isPromise)) return Promise.all(values).then((settled) => gather(members, settled))
  const failures: Failure[] = []
  for (let index = 0; index < values.length; index++) {
    const value = values[index]
    if (value instanceof Rejection) collect(failures, value.failures, (members[index] as Member).name)
  }
  if (failures.length > 0) return new Rejection(failures)

  const output: Record<string, unknown> = {}
  members.forEach(({ name }, index) => {
    if (values[index] !== undefined) output[name] = values[index]
  })
  return output
}

const isPromise = (value: unknown) => value instanceof Promise

/** Reads every member. Those that are async wait side by side. */
export function readMembers(members: readonly Member[]): ReadMembers {
  return (input, context) => {
    const values: unknown[] = []
    try {
      for (const { name, read } of members) values.push(read(rawOf(input, name), context, input))
    } catch (error) {
      // Nobody will wait for the lookups already under way, and their failure must not end the process.
      void Promise.allSettled(values)
      throw error
    }
    return gather(members, values)
  }
}
