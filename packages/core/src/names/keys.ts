/** A property, an index, or `null` for the `[]` that adds an item. */
export type Key = string | number | null

const OPEN = 0x5b
const CLOSE = 0x5d
const ZERO = 0x30

/** Parses `rows[0][tags][]` to `['rows', 0, 'tags', null]`. A name without well-formed brackets is a single key. */
export function parseKeys(name: string): Key[] {
  const first = name.indexOf('[')
  if (first < 1 || name.charCodeAt(name.length - 1) !== CLOSE) return [name]

  const path: Key[] = [name.slice(0, first)]
  for (let at = first; at < name.length; at++) {
    if (name.charCodeAt(at) !== OPEN) return [name]
    const start = ++at
    for (let code = name.charCodeAt(at); code !== CLOSE; code = name.charCodeAt(++at)) {
      if (code === OPEN) return [name]
    }
    path.push(at === start ? null : (parseIndex(name, start, at) ?? name.slice(start, at)))
  }
  return path
}

/** Returns `undefined` unless the text is an index. `007` and numbers too long to be exact stay strings. */
function parseIndex(name: string, start: number, end: number): number | undefined {
  if (end - start > 15 || (end - start > 1 && name.charCodeAt(start) === ZERO)) return undefined
  let index = 0
  for (let at = start; at < end; at++) {
    const digit = name.charCodeAt(at) - ZERO
    if (digit < 0 || digit > 9) return undefined
    index = index * 10 + digit
  }
  return index
}

/** These keys do no harm here, but would pollute a prototype in code that merges the body into another object. */
export function isPrototypeKey(key: Key, parent: Key | undefined): boolean {
  return key === '__proto__' || (key === 'prototype' && parent === 'constructor')
}

export function reachesPrototype(path: Key[]): boolean {
  let parent: Key | undefined
  for (const key of path) {
    if (isPrototypeKey(key, parent)) return true
    parent = key
  }
  return false
}
