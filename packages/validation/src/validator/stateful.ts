import { adoptThenable, andThen, isObject } from '@pagewright/core'
import { expectSync } from '../errors.ts'
import { en } from '../messages/en.ts'
import { createLiteralIssue, type RawIssue } from '../messages/raw-issue.ts'
import { isAsyncFunction } from '../values/async.ts'
import type { RuleParts } from './check.ts'

/** A validator in the style of Laminas, which remembers why its last value failed. */
export interface StatefulValidator {
  // biome-ignore lint/suspicious/noExplicitAny: only the caller knows the types of the value and of the raw input
  isValid(value: any, context?: any): boolean | PromiseLike<boolean>
  /** The messages by code, or a list of them. */
  getMessages(): Readonly<Record<string, string>> | readonly string[]
}

export function isStatefulValidator(value: unknown): value is StatefulValidator {
  return isObject(value) && typeof value.isValid === 'function' && typeof value.getMessages === 'function'
}

const lastCalls = new WeakMap<StatefulValidator, Promise<void>>()

export function adaptStatefulValidator(validator: StatefulValidator): RuleParts {
  const name = validator.constructor?.name ?? 'Object'

  function listIssues(): RawIssue[] {
    const messages = expectSync(validator.getMessages(), 'getMessages()') ?? []
    const entries = messages instanceof Map ? [...messages] : Object.entries(messages)
    if (entries.length === 0) return [createLiteralIssue(name, 'invalid', en.refused)]
    return entries.map(([code, message]) =>
      createLiteralIssue(name, Array.isArray(messages) ? 'invalid' : String(code), String(message)),
    )
  }

  const checkNow = (value: unknown, context: unknown) =>
    andThen(adoptThenable<boolean>(validator.isValid(value, context)), (isValid) =>
      isValid ? undefined : listIssues(),
    )
  if (!isAsyncFunction(validator.isValid)) return { check: checkNow }

  // The object has one set of messages, so calls take turns. Otherwise one visitor could get another's messages.
  return {
    isAsync: true,
    check(value, context) {
      const result = Promise.resolve(lastCalls.get(validator)).then(() => checkNow(value, context))
      lastCalls.set(
        validator,
        Promise.allSettled([result]).then(() => {}),
      )
      return result
    },
  }
}
