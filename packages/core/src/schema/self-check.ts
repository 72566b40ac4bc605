import type { Internal } from './run.ts'

/**
 * Makes a check of a library's internals run once for each class of schema, and so anew for each copy of the library.
 * A check that throws has failed.
 */
export function oncePerClass(check: (schema: Internal) => boolean): (schema: Internal) => boolean {
  const results = new WeakMap<object, boolean>()
  function attempt(schema: Internal): boolean {
    try {
      return check(schema)
    } catch {
      return false
    }
  }
  return (schema) => {
    const key = Object.getPrototypeOf(schema)
    if (!results.has(key)) results.set(key, attempt(schema))
    return results.get(key) as boolean
  }
}
