import type { CallExpression } from 'acorn'
import { isCopied } from '../render/scope.ts'

/** How many keys get a store of their own, where they are not known at compile time. */
const STORES = 8

/**
 * Generates the `Copier` for the data of one `include(…)`. V8 makes a store fast only while it sees one key and one
 * shape there, so a loop that all includes share is several times slower.
 */
export function generateCopier(call: CallExpression): string | undefined {
  if (call.arguments.length < 2) return undefined
  const keys = findLiteralKeys(call)
  if (keys !== undefined)
    return `(to, from, render) => { ${keys.map((key) => `to.${key} = render.watch(from.${key});`).join(' ')} return to }`

  const cases = Array.from({ length: STORES }, (_, index) => `case ${index}: to[key] = value; break;`)
  return `(to, from, render) => {
    __checkData(from);
    let index = 0;
    for (const key in from) {
      if (!Object.prototype.hasOwnProperty.call(from, key) || !__isCopied(key)) continue;
      const value = from[key];
      switch (index++) { ${cases.join(' ')} default: to[key] = value; }
      render.watch(value);
    }
    return to;
  }`
}

/** Returns the keys in `include(name, { a, b: 2 })`, or undefined if they are not all known at compile time. */
function findLiteralKeys({ arguments: [name, data] }: CallExpression): string[] | undefined {
  if (name?.type === 'SpreadElement' || data?.type !== 'ObjectExpression') return undefined
  const keys = data.properties.map((each) =>
    each.type === 'Property' && !each.computed && each.key.type === 'Identifier' ? each.key.name : undefined,
  )
  return keys.every((key) => key !== undefined) ? [...new Set(keys)].filter(isCopied) : undefined
}
