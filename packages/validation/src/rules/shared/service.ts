import { adoptThenable, type MaybePromise } from '@pagewright/core'

/** Whether the user's function that gives `Returned` makes its rule asynchronous. */
export type AsyncBy<Returned> = 0 extends 1 & Returned ? boolean : Returned extends PromiseLike<unknown> ? true : false

/** Calls a user's function, which may answer now or later, and may fail either way. */
export function ask<T>(
  call: () => unknown,
  onAnswer: (answer: unknown) => T,
  onError: (error: unknown) => T,
): MaybePromise<T> {
  let answer: unknown
  try {
    answer = adoptThenable(call())
  } catch (error) {
    return onError(error)
  }
  return answer instanceof Promise ? answer.then(onAnswer, onError) : onAnswer(answer)
}

/** For a rule with a `service` option: its answer decides between valid and two codes. */
export function askService<const Code extends string>(
  call: () => unknown,
  refused: Code,
  failed: Code,
): MaybePromise<Code | undefined> {
  return ask<Code | undefined>(
    call,
    (answer) => (answer ? undefined : refused),
    () => failed,
  )
}
