import { isPlainObject } from '../values.ts'

/** Writes a value as a page's `query` reads it: a date in ISO 8601, and an object with brackets. */
export function appendQueryValue(search: URLSearchParams, name: string, value: unknown): void {
  const isNested = isPlainObject(value) && !Object.hasOwn(value, 'toString')
  if (isNested || (Array.isArray(value) && value.some(isPlainObject))) {
    for (const [key, each] of Object.entries(value)) {
      if (each !== undefined && each !== null) appendQueryValue(search, `${name}[${key}]`, each)
    }
  } else {
    for (const each of [value].flat()) search.append(name, String(each instanceof Date ? each.toJSON() : each))
  }
}

/**
 * Changes values in the query of a path, and leaves the others as they were written. A name stands for all that is
 * nested in it. `null` and `undefined` remove it.
 */
export function changeQuery(url: string, changes: Record<string, unknown>): string {
  const [, path = '', query = ''] = /^([^?#]*)\??([^#]*)/.exec(url) as RegExpExecArray
  const names = Object.keys(changes)
  function isKept(pair: string): boolean {
    const [key] = new URLSearchParams(`&${pair}`).keys()
    return key !== undefined && !names.some((name) => key === name || key.startsWith(`${name}[`))
  }
  const added = new URLSearchParams()
  for (const name of names) {
    const value = changes[name]
    if (value !== undefined && value !== null) appendQueryValue(added, name, value)
  }
  const pairs = query.split('&').filter(isKept)
  if (added.size > 0) pairs.push(String(added))
  return pairs.length === 0 ? path : `${path}?${pairs.join('&')}`
}
