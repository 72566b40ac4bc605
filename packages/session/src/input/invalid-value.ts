import { types } from 'node:util'

/**
 * Marks every promise in an invalid value as handled. Nothing will await them, and a rejection would crash the process.
 */
export function ignoreNestedRejections(root: unknown): void {
  const found = new Set([root])
  for (const value of found) {
    if (types.isPromise(value)) value.catch(() => {})
    if (typeof value !== 'object' || value === null || types.isProxy(value) || ArrayBuffer.isView(value)) continue
    // Skip class instances, which may refer to everything in the app.
    if (!Array.isArray(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype)) continue
    for (const property of Object.values(Object.getOwnPropertyDescriptors(value))) found.add(property.value)
  }
}

/**
 * Formats an invalid value for an error message: quoted, short and on one line. Promises inside the value are marked as
 * handled, because the caller is about to throw and nothing will await them.
 */
export function quote(value: unknown): string {
  ignoreNestedRejections(value)
  if (types.isPromise(value)) return 'a promise'
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'string') return typeof value === 'object' && value !== null ? 'an object' : String(value)
  return JSON.stringify(value.length > 200 ? `${value.slice(0, 200)}…` : value)
}
