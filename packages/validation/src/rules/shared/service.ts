import { adoptThenable, type MaybePromise } from '@pagewright/core'

/** Whether a callback with this return type makes its rule asynchronous. For `any`, that is not known. */
export type AsyncBy<Returned> = 0 extends 1 & Returned ? boolean : Returned extends PromiseLike<unknown> ? true : false

/**
 * Calls one of the app's functions, sync or async. Its result goes to `onResult`, and a throw or rejection to
 * `onError`.
 */
export function callAndHandle<T>(
  call: () => unknown,
  onResult: (returned: unknown) => T,
  onError: (error: unknown) => T,
): MaybePromise<T> {
  let returned: unknown
  try {
    returned = adoptThenable(call())
  } catch (error) {
    return onError(error)
  }
  return returned instanceof Promise ? returned.then(onResult, onError) : onResult(returned)
}

/** Calls a rule's `service` option. Returns `undefined` if it accepts, `refused` if not, and `failed` if it throws. */
export function callService<const Code extends string>(
  call: () => unknown,
  refused: Code,
  failed: Code,
): MaybePromise<Code | undefined> {
  return callAndHandle<Code | undefined>(
    call,
    (returned) => (returned ? undefined : refused),
    () => failed,
  )
}
