import { DepthError, NameError, quote } from '../errors.ts'

/** A property, an index, or `null` for the `[]` that adds an item. */
export type Key = string | number | null

/** The keys in a name: `rows[0][tags][]` is `['rows', 0, 'tags', null]`. A name of any other form is a single key. */
export function pathOf(name: string): Key[] {
  let open = name.indexOf('[')
  if (open < 1 || !name.endsWith(']')) return [name]

  const path: Key[] = [name.slice(0, open)]
  while (open < name.length) {
    const close = name.indexOf(']', open)
    const key = name.slice(open + 1, close)
    if (name[open] !== '[' || key.includes('[')) return [name]
    path.push(key === '' ? null : isIndex(key) ? Number(key) : key)
    open = close + 1
  }
  return path
}

/** `007` is not an index, and nor is a number too long to be exact, so both keep their spelling. */
function isIndex(key: string): boolean {
  return key.charCodeAt(0) <= 0x39 && /^(?:0|[1-9]\d{0,14})$/.test(key)
}

/** Such a key does no harm here, but it would in code that merges the body into another object. */
export function isPrototypeKey(key: Key, parent: Key | undefined): boolean {
  return key === '__proto__' || (key === 'prototype' && parent === 'constructor')
}

export function reachesPrototype(path: Key[]): boolean {
  return path.some((key, at) => isPrototypeKey(key, at > 0 ? path[at - 1] : undefined))
}

/** The path of a field in a body, which is refused if it is too deep or unsafe. */
export function checkedPathOf(name: string, depth: number): Key[] {
  const path = pathOf(name)
  if (path.length - 1 > depth) throw new DepthError(`The field ${quote(name)}`, depth)
  if (reachesPrototype(path)) throw new NameError(quote(name))
  return path
}
