import { isObject } from '../values.ts'

/**
 * Splits a field name into a path. `rows[0][sku]` and `rows.0.sku` are the same field, and so are `tags[]` and `tags`.
 */
export function parseFieldName(name: string): string[] {
  return String(name)
    .split(/[.[\]]/)
    .filter(Boolean)
}

/** Formats a path as the field name that a browser must send, such as `rows[0][sku]`. */
export function formatFieldName(path: readonly (string | number)[]): string {
  let name = String(path[0] ?? '')
  for (let index = 1; index < path.length; index++) name += `[${path[index]}]`
  return name
}

/** Follows own properties only, so that a name such as `constructor` finds nothing. */
export function getAtPath(root: unknown, path: readonly (string | number)[]): unknown {
  let value = root
  for (const step of path) {
    if (!isObject(value) || !Object.hasOwn(value, step)) return undefined
    value = value[step]
  }
  return value
}
