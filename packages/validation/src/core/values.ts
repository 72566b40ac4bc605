export type MaybePromise<T> = T | Promise<T>
export type Path = (string | number)[]

/** Goes on at once with a plain value, and later with a promised one. */
export function andThen<T, U>(value: MaybePromise<T>, next: (value: T) => MaybePromise<U>): MaybePromise<U> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** Makes a real promise of a user's thenable, such as a query builder, and leaves other values alone. */
export function adopt<T>(value: T | PromiseLike<T>): MaybePromise<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === 'function' ? Promise.resolve(value) : (value as T)
}

export function isAsyncFunction(value: unknown): boolean {
  return Object.prototype.toString.call(value) === '[object AsyncFunction]'
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isObject(value)) return false
  // Query string parsers put an empty prototype of their own under their results.
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

export function listOf<T>(value: T | readonly T[]): readonly T[] {
  return Array.isArray(value) ? value : [value as T]
}

/** The text of a string or an integer, which is what rules about codes and digits take. */
export function codeText(value: unknown): string | undefined {
  if (typeof value === 'string') return value
  return Number.isSafeInteger(value) || typeof value === 'bigint' ? String(value) : undefined
}

/** The text of a string or any finite number. */
export function scalarText(value: unknown): string | undefined {
  return Number.isFinite(value) ? String(value) : codeText(value)
}

/** The steps of a field's name: `user.email` and `user[email]` both give `user`, `email`. */
export function stepsOf(name: string): string[] {
  return name.split(/[.[\]]/).filter(Boolean)
}

/** Follows own properties only, so that a name such as `constructor` finds nothing. */
export function valueAt(root: unknown, steps: readonly (string | number)[]): unknown {
  let value = root
  for (const step of steps) {
    if (!isObject(value) || !Object.hasOwn(value, step)) return undefined
    value = value[step]
  }
  return value
}

export function countCodePoints(text: string): number {
  if (!/[\ud800-\udbff]/.test(text)) return text.length
  let count = 0
  for (let index = 0; index < text.length; count++) index += (text.codePointAt(index) as number) > 0xffff ? 2 : 1
  return count
}
