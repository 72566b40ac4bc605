import { findPromisesInData, ignoreRejection, isThenable } from '@pagewright/core'
import { refusePromise } from '../errors.ts'
import type { Message } from './message.ts'

/** A promise among the values is never awaited, so its rejection would end the process. */
export function ignoreRejections(values: unknown): void {
  findPromisesInData(values, { add: ignoreRejection })
}

/** Whether `values` has a key that the message does not read. */
export function hasOtherKeys(values: object, names: readonly string[]): boolean {
  let index = 0
  for (const key in values) if (key !== names[index++] && !names.includes(key)) return true
  return false
}

/**
 * Reads only the values that the message names, each once, so `values` can be a whole record, with getters. They are in
 * the order of its `argumentNames`.
 */
export function readArguments({ key, parsed }: Message, values: object): unknown[] {
  if (isThenable(values)) refusePromise(values, `The values of the message "${key}" are a promise. Await it first.`)
  const names = parsed.argumentNames
  const list = new Array<unknown>(names.length)
  for (let index = 0; index < names.length; index++) {
    const name = names[index] as string
    const value = (values as Record<string, unknown>)[name]
    if (typeof value !== 'string' && typeof value !== 'number' && isThenable(value))
      refusePromise(value, `The value {${name}} of the message "${key}" is a promise. Await it first.`)
    // FormatJS throws when it has to multiply a bigint by a fraction.
    list[index] = typeof value === 'bigint' && parsed.fractionNames.includes(name) ? Number(value) : value
  }
  return list
}
